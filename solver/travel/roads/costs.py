"""What the moves cost, and the cheapest ways through them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from ...geometry.network import Arcs
from .lawful import LawfulRoads
from .moves import NO_ARC
from .timing import Timing


class Cost(NamedTuple):
    """What some ways cost. They are chosen by `weight`, and `metres` and `hours` are what they then come to."""

    weight: np.ndarray
    metres: np.ndarray
    hours: np.ndarray

    def at(self, index: object) -> Cost:
        return Cost(*(column[index] for column in self))

    def plus(self, other: Cost) -> Cost:
        return Cost(*(one + two for one, two in zip(self, other)))

    def or_cheaper(self, other: Cost) -> Cost:
        is_cheaper = other.weight < self.weight
        return Cost(*(np.where(is_cheaper, two, one) for one, two in zip(self, other)))


class Subgraph:
    """Some of the states with the moves among them, as scipy takes them. Its rows are `states`, in rising order."""

    def __init__(self, states: np.ndarray, tail: np.ndarray, head: np.ndarray, cost: Cost) -> None:
        """The moves are sorted by `tail`. Their ends are rows."""
        self.states, self._tail, self._head, self._cost = states, tail, head, cost
        first = np.searchsorted(tail, np.arange(len(states) + 1)).astype(np.int32)
        self.matrix = csr_matrix((cost.weight, head.astype(np.int32), first), shape=(len(states),) * 2)

    def rows(self, states: np.ndarray) -> np.ndarray:
        return np.searchsorted(self.states, states)

    def part(self, is_chosen: np.ndarray) -> Subgraph:
        row = np.cumsum(is_chosen) - 1
        kept = np.flatnonzero(is_chosen[self._tail] & is_chosen[self._head])
        return Subgraph(self.states[is_chosen], row[self._tail[kept]], row[self._head[kept]], self._cost.at(kept))

    def reversed(self) -> Subgraph:
        order = np.argsort(self._head, kind="stable")
        return Subgraph(self.states, self._head[order], self._tail[order], self._cost.at(order))

    def trees(self, sources: np.ndarray, targets: np.ndarray | slice) -> tuple[Cost, np.ndarray]:
        """The cost from each source to each target, and for each source every row's predecessor."""
        weight, before = dijkstra(self.matrix, indices=sources, return_predecessors=True)
        tree, move = np.nonzero(before[:, self._head] == self._tail)
        # Every row starts with its last move, and adds all that the row above it has, which doubles its reach.
        # Metres and hours go as one complex number, to be looked up together.
        start, total = tree * len(self.states), np.zeros(before.size + 1, dtype=complex)
        above = np.full(before.size + 1, before.size)
        above[start + self._head[move]] = start + self._tail[move]
        total[start + self._head[move]] = (self._cost.metres + 1j * self._cost.hours)[move]
        while above.min() < before.size:
            total += total.take(above)
            above = above.take(above)
        sums = total[:-1].reshape(before.shape)[:, targets]
        return Cost(weight[:, targets], sums.real, sums.imag), before


class RoadCosts:
    """The cost of driving any part of an arc, and the `whole` graph of moves at those costs.

    A way's weight is never less than its metres. If `pace` is set, every metre takes that many hours, and the weight
    is just the metres.
    """

    def __init__(self, roads: LawfulRoads, timing: Timing, fastest: bool) -> None:
        self.graph, self._timing = roads.graph, timing
        is_real = self.graph.is_open & ~np.repeat(self.graph.is_rim, 2)
        paces = timing.pace[is_real] if is_real.any() else timing.pace
        self._least_pace = float(paces.min()) if fastest else None
        self.pace = float(paces[0]) if np.ptp(paces) == 0 and not timing.delay.any() else None
        # Of equally good ways the one that is better by the other measure wins, so table and drawing agree.
        self._prices = (1.0, 0.0) if self.pace else (1e-6, 1 / paces.min()) if fastest else (1.0, 1e-2)

        # The rim road only tells what may be joined. Nobody drives on it.
        moves = roads.moves
        real = (moves.arc == NO_ARC) | ~self.graph.is_rim[moves.arc >> 1]
        moves = moves._replace(tail=moves.tail[real], head=moves.head[real], arc=moves.arc[real])
        is_driven = moves.arc != NO_ARC
        cost = self.of(moves.arc, self.graph.length[moves.arc >> 1] * is_driven, is_driven)
        self._moves = Arcs(len(moves.node), moves.tail, moves.head, cost.weight)
        self._arc, kept = moves.arc, self._moves.kept
        cost = cost.at(kept)._replace(weight=self._moves.matrix.data)
        self.whole = Subgraph(np.arange(len(moves.node)), moves.tail[kept], moves.head[kept], cost)

    def of(self, arc: np.ndarray, metres: np.ndarray, to_the_head: np.ndarray | bool) -> Cost:
        """The cost of some metres on each arc; with the junction at its head, if they end there."""
        hours = metres * self._timing.pace[arc] + self._timing.delay[arc] * to_the_head
        return Cost(self._prices[0] * metres + self._prices[1] * hours, metres, hours)

    def least_weight(self, pace: float) -> float:
        """The least that a metre weighs, on these roads or on others that are driven at this pace."""
        return 1.0 if self._least_pace is None else min(pace / self._least_pace, 1.0)

    def arcs_between(self, tail: np.ndarray, head: np.ndarray) -> np.ndarray:
        """The arc, or `NO_ARC`, of the cheapest move between each two states."""
        return self._arc[self._moves.between(tail, head)]
