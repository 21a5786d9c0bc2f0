"""The ways to cut one region in two, each with the retailers on either side.

Counting is by Green's theorem: an edge weighs as much as the retailers due south of it, signed by its
direction, so the weights round any loop add up to the retailers inside. A path from the outline to the
outline is a loop once the outline closes it, and a shortest-path tree prices all its ends at once.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse.csgraph import dijkstra

from ...geometry import polyline, shapes
from ...geometry.network import Arcs, Network, junctions_on, split_at, walk_back
from ...geometry.segments import Segments
from ..survey.owners import EDGE

_MOST_SOURCES = 28


@dataclass(frozen=True, eq=False)
class Candidate:
    """One way to cut a region in two: a path in the graph, with `n1` retailers on its fuller side and `n2` beyond."""

    graph: CutGraph
    nodes: np.ndarray
    edges: np.ndarray
    n1: int
    n2: int

    @property
    def difference(self) -> int:
        return self.n1 - self.n2

    @property
    def xy(self) -> np.ndarray:
        return self.graph.network.xy[self.nodes]

    def segments(self) -> Segments:
        return Segments(self.xy[:-1], self.xy[1:], self.graph.owner[self.edges])


class CutGraph:
    """The graph of the lines along which a region could be cut. A cut may pass over the region's holes."""

    @classmethod
    def of(cls, polygon: Any, lines: Segments, points: np.ndarray) -> CutGraph:
        ring = polyline.canonical(shapes.vertices(polygon.exterior))
        segments = Segments.joined(Segments(ring[:-1], ring[1:], np.full(len(ring) - 1, EDGE)), lines)
        eastwards = points[np.argsort(points[:, 0], kind="stable")]
        return cls(type(polygon)(ring), segments, junctions_on(segments, segments), eastwards)

    def with_lines(self, lines: Segments) -> CutGraph:
        """The graph with more lines. It is faster than `of`, as the junctions among those here are known."""
        segments = Segments.joined(self._segments, lines)
        (old, along_old), (new, along_new) = junctions_on(self._segments, lines), junctions_on(lines, segments)
        segment = np.concatenate([self._junctions[0], old, new + len(self._segments)])
        along = np.concatenate([self._junctions[1], along_old, along_new])
        return CutGraph(self._shell, segments, (segment, along), self._points)

    def __init__(
        self, shell: Any, segments: Segments, junctions: tuple[np.ndarray, np.ndarray], points: np.ndarray
    ) -> None:
        self._shell, self._segments, self._junctions, self._points = shell, segments, junctions, points
        whole = split_at(segments, *junctions)
        self.ring = whole.where(segments.owner[whole.source] == EDGE)
        middles = (whole.xy[whole.u] + whole.xy[whole.v]) / 2
        inside = ~np.isin(whole.key, self.ring.key) & shapes.contains(shell, middles)
        self.network = whole.where(inside)
        self.owner = segments.owner[self.network.source]
        self.is_rim = np.zeros(len(whole.xy), dtype=bool)
        self.is_rim[self.ring.u] = True
        self._round_the_ring = np.zeros(len(whole.xy), dtype=np.int64)
        weights = self._weigh(self.ring)
        self._round_the_ring[self.ring.u] = np.cumsum(weights) - weights
        self._whole_ring = int(weights.sum())

    def single_lines(self, allowed: np.ndarray) -> Iterator[Candidate]:
        """Each passage of one line from outline to outline, and each ring that lies inside."""
        u, v = self.network.u, self.network.v
        breaks = (u[1:] != v[:-1]) | (self.owner[1:] != self.owner[:-1]) | self.is_rim[u[1:]]
        starts = np.flatnonzero(np.concatenate([[True], breaks]))[: len(u)]
        passages = [np.arange(start, end) for start, end in zip(starts, [*starts[1:], len(u)]) if allowed[start]]
        # A ring's first vertex is no end: the passage goes on there.
        first = {(self.owner[edges[0]], u[edges[0]]): edges for edges in passages if not self.is_rim[u[edges[0]]]}
        for edges in passages:
            onward = first.get((self.owner[edges[0]], v[edges[-1]]), edges)
            edges = edges if onward is edges else np.append(edges, onward)
            start, end = u[edges[0]], v[edges[-1]]
            if start == end or (self.is_rim[start] and self.is_rim[end]):
                side = int(self._side(self._weights[edges].sum(), start, end))
                if 0 < side < len(self._points):
                    yield self._candidate(np.append(start, v[edges]), edges, side)

    def path(self, price: np.ndarray, allowed_difference: float) -> Candidate | None:
        """The cheapest path that is even enough, or else the most even. `price` is per metre of each edge."""
        count, network = len(self.is_rim), self.network
        tail, head = np.append(network.u, network.v), np.append(network.v, network.u)
        rim = np.unique(tail[self.is_rim[tail]])
        if len(rim) < 2:
            return None
        # A path ends at the first outline that it meets, so the outline's nodes have a twin for arriving.
        arcs = Arcs(2 * count, tail, head + count * self.is_rim[head], np.tile(price * network.length, 2))
        sources = self._spread_out(rim, price)
        cost, before = dijkstra(arcs.matrix, indices=sources, return_predecessors=True)
        row, end = np.nonzero(np.isfinite(cost[:, rim + count]))
        end = rim[end]
        signed = np.append(self._weights, -self._weights)
        total = np.zeros(len(row), dtype=np.int64)
        walking, node = np.arange(len(row)), end + count
        while len(walking):
            previous = before[row[walking], node]
            going = previous >= 0
            walking, node, previous = walking[going], node[going], previous[going]
            total[walking] += signed[arcs.between(previous, node)]
            node = previous
        side = self._side(total, sources[row], end)
        difference = np.abs(len(self._points) - 2 * side)
        if not (difference < len(self._points)).any():
            return None
        excess = np.where(difference < len(self._points), np.maximum(difference - allowed_difference, 0), np.inf)
        best = np.lexsort((np.round(cost[row, end + count], 3), excess))[0]
        nodes = walk_back(before[row[best]], end[best] + count)
        return self._candidate(nodes % count, arcs.between(nodes[:-1], nodes[1:]) % len(network.u), int(side[best]))

    def _spread_out(self, rim: np.ndarray, price: np.ndarray) -> np.ndarray:
        """In each part of the outline, the node that the best line leaves from."""
        if len(rim) <= _MOST_SOURCES:
            return rim
        least = np.full(len(self.is_rim), np.inf)
        for ends in (self.network.u, self.network.v):
            np.minimum.at(least, ends[self.is_rim[ends]], price[self.is_rim[ends]])
        in_order = self.ring.u[np.isin(self.ring.u, rim)]
        return np.array([part[least[part].argmin()] for part in np.array_split(in_order, _MOST_SOURCES)])

    def _side(self, weight: Any, start: Any, end: Any) -> Any:
        loop = weight + self._round_the_ring[start] - self._round_the_ring[end]
        return np.abs(loop) % max(abs(self._whole_ring), 1)

    def _candidate(self, nodes: np.ndarray, edges: np.ndarray, side: int) -> Candidate:
        other = len(self._points) - side
        return Candidate(self, nodes, edges, max(side, other), min(side, other))

    @cached_property
    def _weights(self) -> np.ndarray:
        return self._weigh(self.network)

    def _weigh(self, network: Network) -> np.ndarray:
        a, b = network.xy[network.u], network.xy[network.v]
        x, y = self._points.T.copy()
        start, end = np.searchsorted(x, np.sort([a[:, 0], b[:, 0]], axis=0))
        slope = (b[:, 1] - a[:, 1]) / np.where(a[:, 0] == b[:, 0], 1.0, b[:, 0] - a[:, 0])
        weights = np.zeros(len(a), dtype=np.int64)
        for batch in np.array_split(np.arange(len(a)), 1 + (end - start).sum() // 500_000):
            counts = (end - start)[batch]
            edge, point = polyline.ranges(start[batch], counts)
            start_x, start_y, rise = (np.repeat(column[batch], counts) for column in (a[:, 0], a[:, 1], slope))
            weights[batch] = np.bincount(edge[y[point] < start_y + (x[point] - start_x) * rise], minlength=len(batch))
        return np.where(b[:, 0] > a[:, 0], weights, -weights)
