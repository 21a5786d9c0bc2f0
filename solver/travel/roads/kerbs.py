"""The places at which a van can stop, and which way it may come to each and leave it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...geometry.polyline import cross
from .lawful import LawfulRoads

_AT_THE_CORNER_M = 0.05


class Kerbs(NamedTuple):
    """Places on the roads: the link (-1 for none), the metres along it, and the point there.

    `enter` and `leave` have a column for driving the link forwards, and one for backwards. A van that came by any of
    the first may leave by any of the second, so no leg depends on the one before it. `node` is the node at which a
    kerb lies, if every turn is allowed there; else -1.
    """

    link: np.ndarray
    along: np.ndarray
    xy: np.ndarray
    enter: np.ndarray
    leave: np.ndarray
    node: np.ndarray

    @staticmethod
    def joined(*groups: Kerbs) -> Kerbs:
        return Kerbs(*(np.concatenate(column) for column in zip(*groups)))

    def where(self, chosen: np.ndarray) -> Kerbs:
        return Kerbs(*(column[chosen] for column in self))

    @property
    def arcs(self) -> np.ndarray:
        return 2 * self.link[:, None] + (0, 1)

    @property
    def is_one_sided(self) -> np.ndarray:
        """Whether it matters which way the van faces."""
        return (self.node < 0) & ~(self.enter & self.leave).all(axis=1)


class ServedRoads:
    """The roads on which a van can stop, coming from the depots and going back to them.

    A state `is_on_round_trips` if it can be both reached and left.
    """

    def __init__(self, roads: LawfulRoads, part: int, drive_on: str) -> None:
        self.roads, self.graph, self._drive_on = roads, roads.graph, drive_on
        reached, leads_back = roads.reachable(part)
        self.is_on_round_trips = reached & leads_back
        self._can_enter = self.graph.is_open & reached[roads.moves.before]
        self._can_leave = self.graph.is_open & leads_back[roads.moves.after]
        self.is_usable = (self._can_enter & self._can_leave).reshape(-1, 2).any(axis=1) & ~self.graph.no_stopping
        into, out_of = roads.moves.into_node, roads.moves.out_of_node
        self._is_free_node = (into >= 0) & reached[into] & leads_back[out_of]

    def own_side(self, link: np.ndarray, along: np.ndarray, doors: np.ndarray) -> np.ndarray:
        """The way in which a van has each door on its near side: 0 forwards, 1 backwards."""
        segments, segment = self.graph.segments, self.graph.segment_at(link, along)
        is_left = cross(segments.b[segment] - segments.a[segment], doors - segments.a[segment]) > 0
        return (is_left == (self._drive_on == "right")).astype(np.int64)

    def kerbs(self, link: np.ndarray, along: np.ndarray, facing: np.ndarray | None) -> Kerbs:
        """The kerbs at these places. Where a van may not turn round, it is `facing` that way if it can be.

        Without `facing` they are depots, where one trip ends and another begins.
        """
        graph, rows = self.graph, np.arange(len(link))
        along, xy, node = along.copy(), graph.point(link, along), np.full(len(link), -1)
        # A hair's breadth into a one-way street must not cost a trip round the block.
        for end, at in ((graph.tail[2 * link], np.zeros(len(link))), (graph.head[2 * link], graph.length[link])):
            there = np.abs(along - at) < _AT_THE_CORNER_M
            along[there], xy[there] = at[there], graph.xy[end[there]]
            node[there] = np.where(self._is_free_node[end[there]], end[there], -1)
        arcs = 2 * link[:, None] + (0, 1)
        enter, leave = self._can_enter[arcs], self._can_leave[arcs]
        if facing is not None:
            may_turn = self.roads.turning.at_stop(arcs, np.column_stack([along, graph.length[link] - along]))
            facing = np.where((enter & leave)[rows, facing], facing, 1 - facing)
            enter[rows, 1 - facing] &= may_turn[rows, 1 - facing]
            leave[rows, 1 - facing] &= may_turn[rows, facing]
        return Kerbs(link, along, xy, enter, leave, node)
