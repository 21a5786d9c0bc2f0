"""The lawful moves as a plain directed graph, in which every path is a way that a van may drive.

A node of the roads at which every turn is allowed is one state. Any other is split into a state for each way of coming
to it, and those remember how much of a banned sequence has been driven.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .bans import Arcs
from .road_graph import RoadGraph
from .turning import Turning

NO_ARC = -1
# An arc, and the beginnings of banned sequences that end with it.
_Arrival = tuple[int, frozenset]


class Moves(NamedTuple):
    """A graph of states. Move k leads from state `tail[k]` to `head[k]` along `arc[k]`, or along `NO_ARC`.

    State s is at the roads' node `node[s]`. For each arc, `before` is the state from which a stop on it is driven to,
    and `after` the state that the van is in when it has driven on to the arc's end, however it came to the stop.
    `into_node` and `out_of_node` are the same for a stop right at a node; they are -1 for a node that is split.
    """

    tail: np.ndarray
    head: np.ndarray
    arc: np.ndarray
    node: np.ndarray
    before: np.ndarray
    after: np.ndarray
    into_node: np.ndarray
    out_of_node: np.ndarray


def lawful_moves(graph: RoadGraph, banned: set[Arcs], turning: Turning) -> Moves:
    arcs = np.flatnonzero(graph.is_open)
    is_split = np.zeros(len(graph.xy), dtype=bool)
    is_split[graph.head[arcs[turning.not_at_head[arcs] & graph.is_open[arcs ^ 1]]]] = True
    is_split[graph.head[[arc for sequence in banned for arc in sequence[:-1]]]] = True
    states = _SplitStates(graph, banned, turning, is_split)

    # From a node that is not split, every open arc may be taken.
    plain = arcs[~is_split[graph.tail[arcs]]]
    arrival = graph.head.copy()
    for arc in arcs[is_split[graph.head[arcs]]].tolist():
        arrival[arc] = states.after(arc, frozenset())
    after = arrival.copy()
    for arc, beginnings in states.beginnings_by_last_arc.items():
        after[arc] = states.number((arc, frozenset(beginnings)))
    turns = np.array(states.moves(), dtype=np.int64).reshape(-1, 3)

    # An arc out of a split node has a state of its own to be entered from, to which all lead that may take the arc.
    gated = arcs[is_split[graph.tail[arcs]]]
    before = graph.tail.copy()
    before[gated] = len(states.node) + np.arange(len(gated))
    whole_node = np.where(is_split, -1, np.arange(len(graph.xy)))
    return Moves(
        tail=np.concatenate([graph.tail[plain], turns[:, 0], turns[:, 0]]),
        head=np.concatenate([arrival[plain], turns[:, 1], before[turns[:, 2]]]),
        arc=np.concatenate([plain, turns[:, 2], np.full(len(turns), NO_ARC)]),
        node=np.append(states.node, graph.tail[gated]),
        before=before,
        after=after,
        into_node=whole_node,
        out_of_node=whole_node,
    )


class _SplitStates:
    """The states at split nodes, numbered after the roads' own nodes as they are first asked for."""

    def __init__(self, graph: RoadGraph, banned: set[Arcs], turning: Turning, is_split: np.ndarray) -> None:
        self._graph, self._banned, self._turning, self._is_split = graph, banned, turning, is_split
        self._beginnings = {sequence[:size] for sequence in banned for size in range(1, len(sequence))}
        self.beginnings_by_last_arc: dict[int, list[Arcs]] = {}
        for beginning in sorted(self._beginnings):
            self.beginnings_by_last_arc.setdefault(beginning[-1], []).append(beginning)
        self.node = list(range(len(graph.xy)))
        self._numbers: dict[_Arrival, int] = {}
        self._unexplored: list[_Arrival] = []

    def number(self, arrival: _Arrival) -> int:
        if arrival not in self._numbers:
            self._numbers[arrival] = len(self.node)
            self.node.append(int(self._graph.head[arrival[0]]))
            self._unexplored.append(arrival)
        return self._numbers[arrival]

    def after(self, arc: int, begun: frozenset) -> int:
        """The state at the head of an arc, for a van that had `begun` these banned sequences before it."""
        if not self._is_split[self._graph.head[arc]]:
            return int(self._graph.head[arc])
        driven = {(arc,), *((*beginning, arc) for beginning in begun)}
        return self.number((arc, frozenset(driven & self._beginnings)))

    def moves(self) -> list[tuple[int, int, int]]:
        """The tail, head and arc of every move out of a split node."""
        graph, found = self._graph, []
        while self._unexplored:
            last, begun = arrival = self._unexplored.pop()
            for arc in graph.arcs_from(graph.head[last]):
                is_banned = any((*beginning, arc) in self._banned for beginning in begun)
                if graph.is_open[arc] and not is_banned and not (arc == last ^ 1 and self._turning.not_at_head[last]):
                    found.append((self._numbers[arrival], self.after(arc, begun), arc))
        return found
