"""Travel on roads: shortest paths from kerb to kerb."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import cKDTree

from ..cache import digest
from ..geometry.network import walk_back
from .base import DrivenPath, Travel
from .kerbs import Kerbs
from .road_graph import RoadGraph

_AT_A_JUNCTION_M = 1e-6
_TABLE_MARGIN_M = 700.0
_FIRST_MARGIN_M = 400.0
_LEGS_AT_ONCE = 128
# scipy's Dijkstra holds the GIL, so a call is kept to this many sources times nodes.
_NODES_A_CALL = 60_000
# Metres that an hour adds to a path: too few to change the path, enough to be read back.
_TRACE_OF_TIME = 1e-4


class _Tree(NamedTuple):
    """The shortest paths from a depot, or to it: each node's cost, and its neighbour on the depot's side."""

    cost: np.ndarray
    towards: np.ndarray


class _Weights:
    """The road graph under one cost a metre of each link. A site has two ends: those of its link."""

    def __init__(self, graph: RoadGraph, kerbs: Kerbs, rate: np.ndarray, depots: np.ndarray) -> None:
        self.matrix = graph.weighted(graph.length * rate).matrix
        link = kerbs.link
        self.rate, self.link, self.along = rate[link], link, kerbs.along
        self.forward, self.backward = graph.forward[link], graph.backward[link]
        self.ends = np.column_stack([graph.u[link], graph.v[link]])
        gap = np.column_stack([kerbs.along, graph.length[link] - kerbs.along]).clip(0)
        there, cost = gap < _AT_A_JUNCTION_M, gap * self.rate[:, None]
        self.leave = np.where(np.column_stack([self.backward, self.forward]) | there, cost, np.inf)
        self.enter = np.where(np.column_stack([self.forward, self.backward]) | there, cost, np.inf)
        reverse = self.matrix.T.tocsr()
        self.outward = {depot: _grow(self.matrix, self.ends[depot], self.leave[depot]) for depot in depots.tolist()}
        self.homeward = {depot: _grow(reverse, self.ends[depot], self.enter[depot]) for depot in depots.tolist()}

    def direct(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        """The cost along the link that two sites share, if they do and it may be driven that way."""
        step = self.along[end] - self.along[start]
        allowed = np.where(step > 0, self.forward[start], self.backward[start]) | (np.abs(step) < _AT_A_JUNCTION_M)
        return np.where(allowed & (self.link[start] == self.link[end]), np.abs(step) * self.rate[start], np.inf)

    def depot_legs(self, depot: int, stops: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        here = np.full(len(stops), depot)
        out = (self.outward[depot].cost[self.ends[stops]] + self.enter[stops]).min(axis=1)
        back = (self.homeward[depot].cost[self.ends[stops]] + self.leave[stops]).min(axis=1)
        return np.minimum(out, self.direct(here, stops)), np.minimum(back, self.direct(stops, here))


def _grow(matrix: csr_matrix, ends: np.ndarray, head_start: np.ndarray) -> _Tree:
    cost, before = dijkstra(matrix, indices=ends, return_predecessors=True)
    cost += head_start[:, None]
    return _Tree(cost.min(axis=0), np.where(cost[0] <= cost[1], before[0], before[1]))


class TravelOnRoads(Travel):
    """Legs along the road network, from kerb to kerb.

    Drawn legs are shortest paths in the whole network. The table's keep to the roads round its stops.
    """

    def __init__(self, plain: Travel, graph: RoadGraph, kerbs: Kerbs) -> None:
        super().__init__(plain.xy, plain.depots, plain.metres_an_hour)
        self._graph, self._kerbs = graph, kerbs
        self._pace = 1 / np.where(graph.speed > 0, 1000 * graph.speed, self.metres_an_hour)
        self._plain = _Weights(graph, kerbs, np.ones(len(self._pace)), self.depots)
        self._timed = None
        if (graph.speed > 0).any():
            self._timed = _Weights(graph, kerbs, 1 + _TRACE_OF_TIME * self._pace, self.depots)
        # Of equally short ways, the one that is drawn must be the one that was timed.
        self._drawing = self._timed or self._plain

    def table(self, stops: np.ndarray, timed: bool) -> tuple[np.ndarray, np.ndarray | None]:
        nodes = self._nodes_round(stops)
        metres = self._table(self._plain, stops, nodes)
        if timed and self._timed is not None:
            return metres, ((self._table(self._timed, stops, nodes) - metres) / _TRACE_OF_TIME).clip(0)
        return metres, metres / self.metres_an_hour if timed else None

    def round_trip_hours(self, stops: np.ndarray) -> np.ndarray:
        def trips(weights: _Weights) -> np.ndarray:
            return np.array([np.add(*weights.depot_legs(depot, stops)) for depot in self.depots.tolist()])

        if self._timed is None:
            return trips(self._plain).min(axis=0) / self.metres_an_hour
        return (trips(self._timed) - trips(self._plain)).min(axis=0) / _TRACE_OF_TIME

    def local_key(self, stops: np.ndarray) -> object:
        return digest(self._graph.key, self._kerbs.xy[np.append(stops, self.depots)])

    def trace(self, sites: np.ndarray) -> DrivenPath:
        start, end = sites[:-1], sites[1:]
        passes: dict[int, tuple[int, np.ndarray, int] | None] = {}
        for leg in range(len(start)):
            if start[leg] in self._drawing.outward or end[leg] in self._drawing.homeward:
                passes[leg] = self._depot_pass(start[leg], end[leg])
        inner = np.array([leg for leg in range(len(start)) if leg not in passes], dtype=np.int64)
        for legs in np.array_split(inner, 1 + len(inner) // _LEGS_AT_ONCE):
            margin = _FIRST_MARGIN_M
            while len(legs):
                self._progress.check()
                found = self._passes(start[legs], end[legs], margin)
                passes.update({int(legs[index]): each for index, each in found.items()})
                legs, margin = np.delete(legs, list(found)), 3 * margin
        pieces, hours = zip(*(self._drawn(start[leg], end[leg], passes[leg]) for leg in range(len(start))))
        path = np.vstack([self._kerbs.xy[sites[:1]], *pieces])
        return DrivenPath(path, np.cumsum([0, *map(len, pieces)]), np.array(hours))

    def _nodes_round(self, stops: np.ndarray) -> np.ndarray:
        """The nodes near a stop, and those on the ways to and from the first depot, which connect them all."""
        xy = self._kerbs.xy[stops]
        tree = cKDTree(xy)
        margin = _TABLE_MARGIN_M + tree.query(xy, [min(6, len(xy))])[0][:, 0]
        away, nearest = tree.query(self._graph.xy, distance_upper_bound=margin.max())
        chosen = away <= np.append(margin, 0)[nearest]
        depot = int(self.depots[0])
        ends = self._plain.ends[np.append(stops, depot)].ravel()
        for towards in (self._plain.outward[depot].towards, self._plain.homeward[depot].towards):
            passed, front = np.zeros(len(chosen), dtype=bool), np.unique(ends)
            while len(front):
                passed[front] = True
                front = np.unique(towards[front])
                front = front[(front >= 0) & ~passed[front.clip(0)]]
            chosen |= passed
        return np.flatnonzero(chosen)

    def _table(self, weights: _Weights, stops: np.ndarray, nodes: np.ndarray) -> np.ndarray:
        count, matrix = len(stops), weights.matrix[nodes][:, nodes]
        used, end = np.unique(np.searchsorted(nodes, weights.ends[stops]).ravel(), return_inverse=True)
        end = end.reshape(-1, 2)
        between = np.empty((len(used), len(used)))
        step = max(_NODES_A_CALL // len(nodes), 1)
        for first in range(0, len(used), step):
            self._progress.check()
            between[first : first + step] = dijkstra(matrix, indices=used[first : first + step])[:, used]
        table = np.zeros((count + len(self.depots),) * 2)
        leave, enter = weights.leave[stops], weights.enter[stops]
        for first in range(0, count, 128):
            rows = slice(first, min(first + 128, count))
            reach = np.minimum(*(between[end[rows, side]] + leave[rows, side, None] for side in (0, 1)))
            table[rows, :count] = np.minimum(*(reach.take(end[:, side], axis=1) + enter[:, side] for side in (0, 1)))
        one, other = np.nonzero(weights.link[stops, None] == weights.link[stops])
        table[one, other] = np.minimum(table[one, other], weights.direct(stops[one], stops[other]))
        for index, depot in enumerate(self.depots.tolist(), count):
            table[index, :count], table[:count, index] = weights.depot_legs(depot, stops)
        # Two stops can always be joined by way of the first depot.
        inner = table[:count, :count]
        np.minimum(inner, table[:count, count, None] + table[count, :count], out=inner)
        return table

    def _depot_pass(self, start: int, end: int) -> tuple[int, np.ndarray, int] | None:
        """The end by which a leg leaves its first link, its nodes, and the end by which it enters the last; or None."""
        weights, outward = self._drawing, start in self._drawing.outward
        tree, stop, rest = (
            (weights.outward[start], end, weights.enter[end])
            if outward
            else (weights.homeward[end], start, weights.leave[start])
        )
        total = tree.cost[weights.ends[stop]] + rest
        if weights.direct(np.array([start]), np.array([end]))[0] <= total.min():
            return None
        side = int(total.argmin())
        nodes = walk_back(tree.towards, weights.ends[stop, side])
        depot, head_start = (start, weights.leave[start]) if outward else (end, weights.enter[end])
        depot_side = int(np.where(weights.ends[depot] == nodes[0], head_start, np.inf).argmin())
        return (depot_side, nodes, side) if outward else (side, nodes[::-1], depot_side)

    def _passes(
        self, start: np.ndarray, end: np.ndarray, margin: float
    ) -> dict[int, tuple[int, np.ndarray, int] | None]:
        """The legs that are at most twice `margin` long: a path that strayed that far from them would be longer."""
        weights, xy = self._drawing, self._graph.xy
        corners = xy[weights.ends[np.append(start, end)].ravel()]
        nodes = np.flatnonzero(
            ((xy >= corners.min(axis=0) - margin) & (xy <= corners.max(axis=0) + margin)).all(axis=1)
        )
        sources, row = np.unique(np.searchsorted(nodes, weights.ends[start]).ravel(), return_inverse=True)
        row, column = row.reshape(-1, 2), np.searchsorted(nodes, weights.ends[end])
        matrix = weights.matrix[nodes][:, nodes]
        cost, before = dijkstra(matrix, indices=sources, limit=2 * margin, return_predecessors=True)
        total = cost[row[:, :, None], column[:, None]] + weights.leave[start][:, :, None] + weights.enter[end][:, None]
        total = np.column_stack([weights.direct(start, end), total.reshape(-1, 4)])
        found: dict[int, tuple[int, np.ndarray, int] | None] = {}
        for leg in np.flatnonzero(total.min(axis=1) <= 2 * margin).tolist():
            out, into = divmod(int(total[leg].argmin()) - 1, 2)
            found[leg] = None if out < 0 else (out, nodes[walk_back(before[row[leg, out]], column[leg, into])], into)
        return found

    def _drawn(self, start: int, end: int, passing: tuple[int, np.ndarray, int] | None) -> tuple[np.ndarray, float]:
        """A leg's vertices after its first, and its hours."""
        graph, (link, along, xy) = self._graph, self._kerbs
        if passing is None:
            inner = graph.inner_vertices(link[start], along[start], along[end])
            return np.vstack([inner, xy[end]]), abs(along[end] - along[start]) * self._pace[link[start]]
        out, nodes, into = passing
        left_at, entered_at = out * graph.length[link[start]], into * graph.length[link[end]]
        middle, links = graph.vertices_along(nodes)
        first = graph.inner_vertices(link[start], along[start], left_at)
        last = graph.inner_vertices(link[end], entered_at, along[end])
        hours = (
            abs(left_at - along[start]) * self._pace[link[start]] + abs(entered_at - along[end]) * self._pace[link[end]]
        )
        return np.vstack([first, middle, last, xy[end]]), hours + float(graph.length[links] @ self._pace[links])
