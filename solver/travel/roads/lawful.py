"""The roads with all their law: bans, turning round, and roads that are for arriving only."""

from __future__ import annotations

import numpy as np
from scipy.sparse.csgraph import breadth_first_order, connected_components

from ...geometry.network import Arcs
from .bans import find_bans
from .moves import NO_ARC, Moves, lawful_moves
from .road_graph import RoadGraph
from .turning import Turning


class LawfulRoads:
    """A road graph, and the `moves` that a van may make on it.

    `part` labels the arcs among which a van can drive to and fro; it is -1 for the others. `astray` are the roads
    with a ban that could not be placed.
    """

    def __init__(self, graph: RoadGraph) -> None:
        self.graph = graph
        banned, self.astray = find_bans(graph)
        self.turning = Turning(graph, banned)
        moves = lawful_moves(graph, banned, self.turning)
        self._part_of_state = _strong_parts(moves, np.ones(len(moves.arc), dtype=bool))
        inner = (moves.arc != NO_ARC) & (self._part_of_state[moves.tail] == self._part_of_state[moves.head])
        self.part = np.full(len(graph.tail), -1)
        self.part[moves.arc[inner]] = self._part_of_state[moves.tail[inner]]
        self._is_core = np.ones(len(moves.node), dtype=bool)
        self.moves = moves
        if (graph.is_open & ~graph.is_public).any():
            self.moves = self._without_passing_through(moves)

    def reachable(self, part: int) -> tuple[np.ndarray, np.ndarray]:
        """For each state, whether it can be driven to from this part, and whether it leads back there."""
        moves, found = self.moves, np.zeros((2, len(self.moves.node)), dtype=bool)
        matrix = Arcs(len(moves.node), moves.tail, moves.head, np.ones(len(moves.tail))).matrix
        for hub in np.flatnonzero((self._part_of_state == part) & self._is_core)[:1]:
            for row, each_way in zip(found, (matrix, matrix.T.tocsr())):
                row[breadth_first_order(each_way, hub, return_predecessors=False)] = True
        return found[0], found[1]

    def _without_passing_through(self, moves: Moves) -> Moves:
        """The moves in three layers, so that a way is local at its start and at its end, and public in between.

        A move is local if it is on a road for arriving only, or on one that can be reached or left only by such a road.
        """
        graph, count = self.graph, len(moves.node)
        is_public = (moves.arc == NO_ARC) | graph.is_public[moves.arc]
        self._is_core = self._cores(moves, is_public)
        # Where no round trip is public, nothing is passed through.
        has_core = np.isin(self._part_of_state, self._part_of_state[self._is_core])
        is_whole = ~has_core & np.isin(self._part_of_state, self.part)
        self._is_core |= is_whole
        # These states are only a stop's way in or out.
        is_way_in, is_way_out = (np.bincount(end, minlength=count) == 0 for end in (moves.tail, moves.head))
        is_through = (is_public | is_whole[moves.tail]) & (self._is_core | is_way_out)[moves.tail]
        is_through &= (self._is_core | is_way_in)[moves.head]

        local = np.flatnonzero(~is_through)
        copied = np.unique(np.append(moves.tail[local], moves.head[local]))
        leaving, arriving = np.arange(count), np.arange(count)
        leaving[copied], arriving[copied] = count + np.arange(2 * len(copied)).reshape(2, -1)
        layers = [
            (moves.tail[is_through], moves.head[is_through], moves.arc[is_through]),
            (leaving[moves.tail[local]], leaving[moves.head[local]], moves.arc[local]),
            (arriving[moves.tail[local]], arriving[moves.head[local]], moves.arc[local]),
            (leaving[copied], copied, np.full(len(copied), NO_ARC)),
            (copied, arriving[copied], np.full(len(copied), NO_ARC)),
        ]
        # A stop on a public road is not driven to, or from, through a local one unless it has to be.
        into = np.where(np.isin(np.arange(count), moves.head[is_through]), np.arange(count), arriving)
        out_of = np.where(np.isin(np.arange(count), moves.tail[is_through]), np.arange(count), leaving)
        tail, head, arc = map(np.concatenate, zip(*layers))
        return Moves(
            tail=tail,
            head=head,
            arc=arc,
            node=np.concatenate([moves.node, moves.node[copied], moves.node[copied]]),
            before=np.where(graph.is_public, into[moves.before], arriving[moves.before]),
            after=np.where(graph.is_public, out_of[moves.after], leaving[moves.after]),
            into_node=np.where(moves.into_node < 0, -1, into[moves.into_node]),
            out_of_node=np.where(moves.out_of_node < 0, -1, out_of[moves.out_of_node]),
        )

    def _cores(self, moves: Moves, is_public: np.ndarray) -> np.ndarray:
        """Whether each state is in the longest network of public roads that its part has."""
        network = _strong_parts(moves, is_public)
        inner = is_public & (moves.arc != NO_ARC) & (network[moves.tail] == network[moves.head])
        metres = np.bincount(network[moves.tail[inner]], self.graph.length[moves.arc[inner] >> 1], len(network))
        order = np.lexsort((-metres[network], self._part_of_state))
        longest = network[order[np.unique(self._part_of_state[order], return_index=True)[1]]]
        return np.isin(network, longest[metres[longest] > 0])


def _strong_parts(moves: Moves, chosen: np.ndarray) -> np.ndarray:
    matrix = Arcs(len(moves.node), moves.tail[chosen], moves.head[chosen], np.ones(chosen.sum())).matrix
    return connected_components(matrix, connection="strong")[1].astype(np.int64)
