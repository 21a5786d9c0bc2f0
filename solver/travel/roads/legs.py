"""The ends of legs: what it costs to get from a kerb into the graph of moves, and out of it to a kerb."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .costs import Cost, RoadCosts, Subgraph
from .kerbs import Kerbs
from .moves import Moves

_A_HAIR_M = 1e-6


class Ends(NamedTuple):
    """For each kerb, driving its link forwards and backwards: a state, and the cost between that and the kerb.

    A way that is not allowed has an infinite weight, and the other way's state.
    """

    state: np.ndarray
    cost: Cost


class DepotTree(NamedTuple):
    """The cheapest ways from a depot, or to it: each state's cost, and its neighbour on the depot's side."""

    cost: Cost
    towards: np.ndarray


class LegEnds:
    """The ways to `leave` and to `enter` each kerb; and the ways `outward` from each depot and `homeward` to it."""

    def __init__(self, costs: RoadCosts, moves: Moves, kerbs: Kerbs, depots: np.ndarray) -> None:
        self.costs, self.kerbs = costs, kerbs
        self.from_tail = _from_tail(costs, kerbs)
        self.enter, self.leave = kerb_ends(costs, moves, kerbs)
        backwards = costs.whole.reversed()
        self.outward = {depot: _grow(costs.whole, self.leave, depot) for depot in depots.tolist()}
        self.homeward = {depot: _grow(backwards, self.enter, depot) for depot in depots.tolist()}

    def direct(self, start: np.ndarray, end: np.ndarray) -> tuple[Cost, np.ndarray]:
        """The cost along the link that two kerbs share, if they do and it may be driven so; and which way that is."""
        kerbs, rows = self.kerbs, np.arange(len(start))
        ahead = self.from_tail[end] - self.from_tail[start]
        allowed = kerbs.leave[start] & kerbs.enter[end] & (ahead > -_A_HAIR_M)
        way = allowed.argmax(axis=1)
        cost = self.costs.of(2 * kerbs.link[start] + way, ahead[rows, way].clip(0), False)
        # A kerb at a node belongs to no link.
        on_one_link = (kerbs.link[start] == kerbs.link[end]) & (kerbs.node[start] < 0) & (kerbs.node[end] < 0)
        cost.weight[~(on_one_link & allowed[rows, way])] = np.inf
        return cost, way

    def depot_legs(self, depot: int, stops: np.ndarray) -> tuple[Cost, Cost]:
        """The cost from a depot to each stop, and back."""
        here = np.full(len(stops), depot)
        out = self.outward[depot].cost.at(self.enter.state[stops]).plus(self.enter.cost.at(stops))
        back = self.homeward[depot].cost.at(self.leave.state[stops]).plus(self.leave.cost.at(stops))
        return (
            self.direct(here, stops)[0].or_cheaper(out.at(np.s_[:, 0])).or_cheaper(out.at(np.s_[:, 1])),
            self.direct(stops, here)[0].or_cheaper(back.at(np.s_[:, 0])).or_cheaper(back.at(np.s_[:, 1])),
        )


def kerb_ends(costs: RoadCosts, moves: Moves, kerbs: Kerbs) -> tuple[Ends, Ends]:
    """The ways to enter each kerb, and to leave it."""
    arcs, from_tail, on_link = kerbs.arcs, _from_tail(costs, kerbs), (kerbs.node < 0)[:, None]
    enter = _ends(
        np.where(on_link, moves.before[arcs], moves.into_node[kerbs.node, None]),
        costs.of(arcs, from_tail * on_link, False),
        kerbs.enter | ~on_link,
    )
    leave = _ends(
        np.where(on_link, moves.after[arcs], moves.out_of_node[kerbs.node, None]),
        costs.of(arcs, from_tail[:, ::-1] * on_link, on_link),
        kerbs.leave | ~on_link,
    )
    return enter, leave


def _from_tail(costs: RoadCosts, kerbs: Kerbs) -> np.ndarray:
    return np.column_stack([kerbs.along, costs.graph.length[kerbs.link] - kerbs.along]).clip(0)


def _ends(state: np.ndarray, cost: Cost, is_allowed: np.ndarray) -> Ends:
    cost.weight[~is_allowed] = np.inf
    return Ends(np.where(is_allowed, state, state[:, ::-1]), cost)


def _grow(graph: Subgraph, ends: Ends, depot: int) -> DepotTree:
    cost, before = graph.trees(ends.state[depot], np.s_[:])
    forwards, backwards = (cost.at(way).plus(ends.cost.at((depot, way))) for way in (0, 1))
    return DepotTree(forwards.or_cheaper(backwards), np.where(backwards.weight < forwards.weight, before[1], before[0]))
