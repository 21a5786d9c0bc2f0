"""The roads as a directed graph of links, each running from one junction to the next."""

from __future__ import annotations

import numpy as np
from scipy.sparse.csgraph import connected_components

from ..geometry.network import Arcs
from ..geometry.polyline import ranges
from ..geometry.segments import Segments
from ..survey.road_lines import RoadLines
from .junctions import join_roads


class RoadGraph:
    """The road network as a directed graph, whose links run from junction to junction.

    Link k runs from node `u[k]` to `v[k]`. `segments` are owned by their links.

    `speed` is 0 where the road gives none. `part` is a link's strongly connected part, or -1 if it joins two.
    """

    def __init__(self, roads: RoadLines, joins: str) -> None:
        network, origin, self.joins = join_roads(roads, joins)
        self.key = (roads.key, self.joins)
        source = origin[network.source]
        road = roads.segments.owner[source]
        goes_on = (network.u[1:] == network.v[:-1]) & (road[1:] == road[:-1]) & (network.degree()[network.u[1:]] == 2)
        self._first = np.flatnonzero(np.concatenate([[True], ~goes_on, [True]]))
        first, last = self._first[:-1], self._first[1:] - 1
        link = np.repeat(np.arange(len(first)), np.diff(self._first))
        self.segments = Segments(network.xy[network.u], network.xy[network.v], link)
        nodes, index = np.unique(np.append(network.u[first], network.v[last]), return_inverse=True)
        self.xy = network.xy[nodes]
        self.u, self.v = index.reshape(2, -1)
        self.length = np.bincount(link, network.length)
        self._reached = self.segments.station(np.arange(len(link)), np.ones(len(link)))

        traits = source[first]
        oneway = roads.trait("oneway", int)[traits]
        self.forward, self.backward = oneway >= 0, oneway <= 0
        self.speed = roads.trait("speed", float)[traits]
        self.no_stopping = (roads.trait("motorway") | roads.trait("tunnel"))[traits]
        self.bridge = roads.trait("bridge")[traits]

        self.arc_link = np.append(np.flatnonzero(self.forward), np.flatnonzero(self.backward))
        self.arc_is_forward = np.arange(len(self.arc_link)) < self.forward.sum()
        self._tail = np.where(self.arc_is_forward, self.u[self.arc_link], self.v[self.arc_link])
        self._head = np.where(self.arc_is_forward, self.v[self.arc_link], self.u[self.arc_link])
        self.arcs = self.weighted(self.length)
        part = connected_components(self.arcs.matrix, connection="strong")[1]
        self.part = np.where(part[self.u] == part[self.v], part[self.u], -1)

    def weighted(self, cost_of_link: np.ndarray) -> Arcs:
        return Arcs(len(self.xy), self._tail, self._head, cost_of_link[self.arc_link])

    def inner_vertices(self, link: int, start: float, end: float) -> np.ndarray:
        """The link's vertices strictly between two places on it, in the order driven."""
        span = slice(self._first[link], self._first[link + 1] - 1)
        along = self._reached[span]
        chosen = self.segments.b[span][(along > min(start, end)) & (along < max(start, end))]
        return chosen if start <= end else chosen[::-1]

    def vertices_along(self, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The vertices of a path through these nodes, and its links."""
        arcs = self.arcs.between(nodes[:-1], nodes[1:])
        links, forward = self.arc_link[arcs], self.arc_is_forward[arcs]
        counts = self._first[links + 1] - self._first[links]
        owner, step = ranges(np.zeros_like(counts), counts)
        segment = np.where(forward[owner], self._first[links][owner] + step, self._first[links + 1][owner] - 1 - step)
        ends = np.where(forward[owner, None], self.segments.b[segment], self.segments.a[segment])
        return np.vstack([self.xy[nodes[:1]], ends]), links
