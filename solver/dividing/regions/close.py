"""Closes the must-divide lines that end in mid-air.

A line needs closing when two neighbouring retailers face each other across it and the way round it is
w̄ longer. It is closed by the cheapest cycle through it, on which walls are free: that parts the two.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import cKDTree

from ...geometry import polyline
from ...geometry.network import Arcs, chains, components, walk_back
from ...geometry.segments import Segments
from ...progress import Progress
from ..grade.grading import Grading
from ..survey.line_map import LineMap
from ..survey.owners import EDGE, STRAIGHT
from .loose import LooseWalls

_STRAIGHT_PRICE = 5.0
_SECTORS = 12
_MOST_TIPS = 8


@dataclass(frozen=True, eq=False)
class Walls:
    """The must-divide lines with their loose ends closed.

    `paths` are all the lines to cut along; `loose` those pieces of must-divide lines that separate nothing.
    `given` are the must-divide lines themselves and the study area's edge.
    """

    paths: list[np.ndarray]
    closures: Segments
    loose: Segments
    given: Segments


def close(line_map: LineMap, grading: Grading, max_detour: float, progress: Progress) -> Walls:
    closer = _Closer(line_map, grading, max_detour)
    while closer.close_one():
        progress.check()
    return closer.result()


class _Closer:
    """The state of closing: the graph of all lines, and which of its edges are walls so far."""

    def __init__(self, line_map: LineMap, grading: Grading, max_detour: float) -> None:
        network = line_map.network
        self.xy, self.u, self.v, self.owner = network.xy, network.u, network.v, line_map.owner
        self.pairs, self.max_detour = line_map.pairs, max_detour
        self.hit_edge, self.hit_pair = line_map.parted.query, line_map.parted.segment
        # One more entry, which the index EDGE finds.
        must = np.array([stretch.grade(max_detour) == "must" for stretch in grading.stretches] + [True])
        self.w = np.array([stretch.w for stretch in grading.stretches] + [np.inf])
        self.is_wall = must[self.owner]
        self.is_closure = np.zeros(len(self.u), dtype=bool)
        self.price = network.length * (2 - np.minimum(self.w[self.owner] / max(max_detour, 1e-9), 1))
        self.anchors = np.unique(self.u[self.owner == EDGE])
        self.dead_ends = np.flatnonzero(network.degree() == 1)
        self.dealt_with = np.zeros(len(self.pairs), dtype=bool)

    def close_one(self) -> bool:
        walls = np.flatnonzero(self.is_wall)
        self.loose = LooseWalls(self.xy, self.u[walls], self.v[walls], self.anchors)
        self.loose_edges = walls[self.loose.is_loose]
        edge, pair, detour = self._facing(walls)
        if len(edge) == 0:
            return False
        span = self._span(edge, edge[detour.argmax()])
        on_span = np.flatnonzero(np.isin(self.u[edge], span) & np.isin(self.v[edge], span))
        worst = on_span[detour[on_span].argmax()]
        self.dealt_with[pair[worst]] = True
        # A line that curls up in itself can be closed only on to itself.
        if not self._join_ends(span, pair[on_span], pair[worst]):
            self._join_ends(np.array([self.u[edge[worst]], self.v[edge[worst]]]), pair[on_span], pair[worst])
        return True

    def result(self) -> Walls:
        segments = Segments(self.xy[self.u], self.xy[self.v], self.owner)
        paths = [polyline.canonical(self.xy[chain]) for chain in chains(self.u[self.is_wall], self.v[self.is_wall])]
        given = segments.where(self.is_wall & ~self.is_closure)
        return Walls(paths, segments.where(self.is_closure), segments.where(self.loose_edges), given)

    def _facing(self, walls: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The loose edge, the pair and the detour, wherever neighbours in one face are too far apart by road."""
        on_wall = self.is_wall[self.hit_edge]
        edge, pair = self.hit_edge[on_wall], self.hit_pair[on_wall]
        wall = np.searchsorted(walls, edge)
        settled = self.dealt_with.copy()
        settled[pair[~self.loose.is_loose[wall]]] = True
        # Who crosses a meander twice is on the same bank.
        _, group, count = np.unique(
            pair * len(self.xy) + self.loose.tree[self.u[edge]], return_inverse=True, return_counts=True
        )
        chosen = ~settled[pair] & (count[group] % 2 == 1)
        edge, pair = edge[chosen], pair[chosen]
        detour = self.loose.detour(wall[chosen], self.pairs.a[pair], self.pairs.b[pair])
        far = detour >= self.max_detour
        return edge[far], pair[far], np.round(detour[far], 3)

    def _span(self, edges: np.ndarray, seed: int) -> np.ndarray:
        """The nodes of the longest run of loose wall from one of these edges to another."""
        u, v = self.u[self.loose_edges], self.v[self.loose_edges]
        graph = Arcs(len(self.xy), u, v, polyline.norm(self.xy[u] - self.xy[v])).matrix
        nodes = np.concatenate([self.u[edges], self.v[edges]])
        nodes = nodes[self.loose.tree[nodes] == self.loose.tree[self.u[seed]]]
        start = nodes[dijkstra(graph, directed=False, indices=self.u[seed])[nodes].argmax()]
        distance, before = dijkstra(graph, directed=False, indices=start, return_predecessors=True)
        return walk_back(before, nodes[distance[nodes].argmax()])

    def _join_ends(self, span: np.ndarray, facing: np.ndarray, worst: int) -> bool:
        barred = np.zeros(len(self.xy), dtype=bool)
        barred[span[1:-1]] = True
        usable = ~barred[self.u] & ~barred[self.v]
        usable[self.hit_edge[self.hit_pair == worst]] = False
        price = self.price.copy()
        # A street between the river and those who face it would leave them on the wrong side.
        price[self.hit_edge[np.isin(self.hit_pair, facing)]] += _STRAIGHT_PRICE * self.max_detour
        price[self.is_wall] = 1e-6
        edges = np.flatnonzero(usable)
        link_u, link_v, link_price = self._links(span, barred, facing, worst)

        def cheapest(chosen: np.ndarray, links: slice) -> tuple[float, np.ndarray]:
            tail, head = np.append(self.u[chosen], link_u[links]), np.append(self.v[chosen], link_v[links])
            cost = np.tile(np.append(price[chosen], link_price[links]), 2)
            arcs = Arcs(len(self.xy), np.append(tail, head), np.append(head, tail), cost)
            distance, before = dijkstra(arcs.matrix, indices=span[0], return_predecessors=True)
            path = walk_back(before, span[-1])
            ids = np.append(chosen, len(self.u) + np.arange(len(link_u))[links])
            return distance[span[-1]], ids[arcs.between(path[:-1], path[1:]) % len(ids)]

        least, path = cheapest(edges, slice(None))
        if np.isinf(least):
            return False
        # The paper's rule, the first line in order that closes it alone, unless that line is absurdly long.
        for line in self._lines_at_ends(span, usable):
            cost, single = cheapest(edges[self.is_wall[edges] | (self.owner[edges] == line)], slice(0))
            if cost <= _STRAIGHT_PRICE * least:
                path = single
                break
        links = path[path >= len(self.u)] - len(self.u)
        self._raise(path[path < len(self.u)], link_u[links], link_v[links])
        return True

    def _lines_at_ends(self, span: np.ndarray, usable: np.ndarray) -> list[int]:
        loose = self.loose_edges[usable[self.loose_edges]]
        part = components(len(self.xy), self.u[loose], self.v[loose])
        at_end = np.isin(part, part[span[[0, -1]]])
        lines = np.unique(self.owner[usable & ~self.is_wall & (at_end[self.u] | at_end[self.v])])
        return lines[np.argsort(-self.w[lines], kind="stable")][:_MOST_TIPS].tolist()

    def _links(
        self, span: np.ndarray, barred: np.ndarray, facing: np.ndarray, worst: int
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Straight lines that could be drawn: from the tips nearby in every direction, and from other dead ends."""
        degree = self.loose.degree[:-1]
        tips = np.union1d(np.flatnonzero(degree == 1), span[[0, -1]])
        away = np.minimum(*(polyline.norm(self.xy[tips] - self.xy[end]) for end in span[[0, -1]]))
        away += 1e9 * (self.loose.tree[tips] != self.loose.tree[span[0]])
        on_walls, on_lines = np.flatnonzero((degree > 0) & ~barred), np.flatnonzero(degree == 0)
        tail = [self.dead_ends]
        head = [on_walls[cKDTree(self.xy[on_walls], balanced_tree=False).query(self.xy[self.dead_ends])[1]]]
        for tip in tips[np.argsort(away, kind="stable")[:_MOST_TIPS]]:
            others = on_walls[self.loose.tree[on_walls] != self.loose.tree[tip]]
            for nodes in (others, on_lines):
                head.append(self._nearest_by_sector(tip, nodes))
                tail.append(np.full(len(head[-1]), tip))
            head.append(tips[self.loose.tree[tips] == self.loose.tree[tip]])
            tail.append(np.full(len(head[-1]), tip))
        u, v = np.concatenate(tail), np.concatenate(head)
        a, b = self.xy[u], self.xy[v]
        price = _STRAIGHT_PRICE * (polyline.norm(a - b) + self.max_detour * self.pairs.where(facing).blocks(a, b))
        allowed = (u != v) & ~self.pairs.where(np.array([worst])).blocks(a, b)
        inward = polyline.unit(b - a) * 0.01
        allowed &= ~Segments.of([self.xy[span]]).blocks(a + inward, b - inward)
        return u[allowed], v[allowed], price[allowed]

    def _nearest_by_sector(self, tip: int, nodes: np.ndarray) -> np.ndarray:
        east, north = (self.xy.take(nodes, axis=0) - self.xy[tip]).T
        sector = (np.arctan2(north, east) * (_SECTORS / 2 / np.pi) + _SECTORS + 0.5).astype(np.int8) % _SECTORS
        order = np.argsort(sector, kind="stable")
        distance, edges = (east * east + north * north)[order], np.searchsorted(sector[order], range(_SECTORS + 1))
        return nodes[order[[low + distance[low:high].argmin() for low, high in zip(edges, edges[1:]) if high > low]]]

    def _raise(self, edges: np.ndarray, link_u: np.ndarray, link_v: np.ndarray) -> None:
        self.is_closure[edges[~self.is_wall[edges]]] = True
        self.is_wall[edges] = True
        parted = self.pairs.meetings(self.xy[link_u], self.xy[link_v])
        self.hit_edge = np.append(self.hit_edge, parted.query + len(self.u))
        self.hit_pair = np.append(self.hit_pair, parted.segment)
        self.u, self.v = np.append(self.u, link_u), np.append(self.v, link_v)
        added = np.ones(len(link_u), dtype=bool)
        self.owner = np.append(self.owner, STRAIGHT * added)
        self.is_wall, self.is_closure = np.append(self.is_wall, added), np.append(self.is_closure, added)
        self.price = np.append(self.price, 0.0 * added)
