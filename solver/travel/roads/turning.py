"""Where a van may turn round: anywhere but in mid-block on a main road, and where it would dodge a ban."""

from __future__ import annotations

import numpy as np

from .bans import Arcs
from .road_graph import RoadGraph

# To turn round within this distance of a banned turn, and come back to take it from another side, is to dodge it.
JUST_PAST_M = 60.0
# A van keeps out of a main road that is closed this soon after a junction. Down a longer one, it has to turn.
_SHORT_STUB_M = 300.0
# To turn round this near to a node is to turn round at it.
_AT_A_NODE_M = 5.0


class Turning:
    """Where a van on each arc may not turn round.

    That is at its head, if `not_at_head`; and at a stop within `after_tail` or `before_head` metres of those ends.
    """

    def __init__(self, graph: RoadGraph, banned: set[Arcs]) -> None:
        self._graph = graph
        arcs = np.arange(len(graph.head))
        self._two_way = graph.is_open & graph.is_open[arcs ^ 1]
        on_main = self._two_way & graph.is_main[arcs >> 1]
        self.not_at_head = on_main & (graph.streets[graph.head] < 3) & (graph.arms[graph.head] > 1)
        for arc in np.flatnonzero(on_main & (graph.arms[graph.head] == 1)).tolist():
            self.not_at_head[arc] = self._is_short_way_to_a_closure(arc)
        no_u_turn = np.array([each[0] for each in banned if each[1:] == (each[0] ^ 1,)], dtype=np.int64)
        self.not_at_head[no_u_turn] = True

        strict_nodes = graph.head[self.not_at_head]
        self.after_tail = np.where(np.isin(graph.tail, strict_nodes), _AT_A_NODE_M, -1.0)
        self.after_tail[on_main] = np.inf
        self.before_head = np.where(np.isin(graph.head, strict_nodes), _AT_A_NODE_M, -1.0)
        self.before_head[no_u_turn] = JUST_PAST_M
        for sequence in banned:
            self._guard(sequence, banned)

    def at_stop(self, arc: np.ndarray, metres: np.ndarray) -> np.ndarray:
        """Whether a van may turn round at a stop this far along each arc."""
        return (metres > self.after_tail[arc]) & (self._graph.length[arc >> 1] - metres > self.before_head[arc])

    def _is_short_way_to_a_closure(self, arc: int) -> bool:
        graph, metres = self._graph, 0.0
        if len(graph.arcs_from(graph.head[arc])) == 1:
            return False
        while (metres := metres + graph.length[arc >> 1]) <= _SHORT_STUB_M:
            before = [
                each ^ 1 for each in graph.arcs_from(graph.tail[arc]) if each != arc and graph.is_street[each >> 1]
            ]
            if len(before) != 1:
                return len(before) > 1
            arc = before[0]
        return False

    def _guard(self, sequence: Arcs, banned: set[Arcs]) -> None:
        """Forbid the turning round by which a van would break off a banned sequence, and then finish it."""
        for via in sequence[1:-1]:
            self.not_at_head[[via, via ^ 1]] = True
        for size in range(1, len(sequence)):
            for arc in self._onward(sequence[size - 1]):
                if arc != sequence[size] and (*sequence[:size], arc) not in banned:
                    self._drive_on(arc)

    def _drive_on(self, first: int) -> None:
        """Forbid turning round on all the two-way roads that lie just past the tail of this arc."""
        graph, ahead = self._graph, [(first, JUST_PAST_M)]
        most_left: dict[int, float] = {}
        while ahead:
            arc, left = ahead.pop()
            if most_left.get(arc, -np.inf) >= left:
                continue
            most_left[arc] = left
            self.after_tail[arc] = max(self.after_tail[arc], left)
            left -= graph.length[arc >> 1]
            # A node at which one line of a road merely meets the next is no place to turn either.
            if left >= 0 or graph.arms[graph.head[arc]] == 2:
                self.not_at_head[arc] = True
                ahead += [(onward, left) for onward in self._onward(arc)]

    def _onward(self, arc: int) -> list[int]:
        """The arcs that follow this one, and on which a van could come back."""
        following = self._graph.arcs_from(self._graph.head[arc])
        return [onward for onward in following if self._two_way[onward] and onward != arc ^ 1]
