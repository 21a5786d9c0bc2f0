"""Chooses where neighbouring regions may hand stops over: a spanning tree of their cheapest steps."""

from __future__ import annotations

import heapq
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ...geometry import polyline
from ...geometry.neighbours import neighbour_indexes
from ...model.results import Route
from ...routing.problem import Problem

# The places tried on each border. The nearest pair of stops may lie far from any bridge, or from any other stop.
_TRIES = 8
# The share of a vehicle that a gateway reserves on each side, so that two routes do not count on the same stops.
_CLAIMED = 0.5


class Gateway(NamedTuple):
    """A step from the stop `start` to the stop `end`, with the metres that it drives."""

    start: int
    end: int
    metres: float

    def reversed(self) -> Gateway:
        return Gateway(self.end, self.start, self.metres)


class GatewayFinder:
    """Finds and prices the gateways between regions, which are given by their strict routes."""

    def __init__(self, regions: Sequence[Sequence[Route]], shares: np.ndarray, problem: Problem) -> None:
        self._problem, self._borders, self._shares, self.xy = problem, problem.borders, shares, problem.borders.points
        self._step_price, self._vehicle = problem.borders.price or 0.0, problem.fleet.largest
        self.stops = [np.sort(np.concatenate([route.stops for route in routes])) for routes in regions]
        self._trees = [cKDTree(self.xy[stops]) for stops in self.stops]
        # By retailer: its region's index, and its distance from its strict route's centre.
        self.index_of, self.spread = np.full(len(shares), -1), np.zeros(len(shares))
        for index, routes in enumerate(regions):
            self.index_of[self.stops[index]] = index
            for xy, stops in ((self.xy[route.stops], route.stops) for route in routes):
                self.spread[stops] = polyline.norm(xy - xy.mean(axis=0))
        self._nearest: dict[int, np.ndarray] = {}
        self._ranks: dict[Gateway, float] = {}
        self._tried: Counter[frozenset[int]] = Counter()
        self._ways: dict[Gateway, Gateway] = {}
        self._is_small = np.array([shares[stops].sum() < 1 for stops in self.stops])

    def cost(self, gateway: Gateway, share: float) -> float:
        """What a route through the gateway costs extra, with this share of its load before it and the rest beyond."""
        stops = np.append(self.stops_round(gateway.start, share), self.stops_round(gateway.end, 1 - share))
        more_spread = max(polyline.spread(self.xy[stops]) - self.spread[stops].sum(), 0.0)
        return (
            self._step_price
            + (self._vehicle.km_cost * gateway.metres + self._problem.settings.spread_cost * more_spread) / 1000
        )

    def stops_round(self, stop: int, share: float) -> np.ndarray:
        """The stops of its own region that are nearest to this one, and fill this share of a vehicle."""
        if stop not in self._nearest:
            index = self.index_of[stop]
            stops = self.stops[index]
            count = min(len(stops), math.ceil(1.5 / self._shares[stops].mean()))
            self._nearest[stop] = stops[np.atleast_1d(self._trees[index].query(self.xy[stop], count)[1])]
        nearest = self._nearest[stop]
        return nearest[: 1 + np.searchsorted(np.cumsum(self._shares[nearest]), share - 1e-9)]

    def spanning_trees(self, kept: Sequence[Gateway] = ()) -> list[Gateway]:
        """The `kept` gateways, and the cheapest others that join the regions without a circle, by Kruskal's rule.

        Borders that earlier trees had come last. A way is traced only when it is about to be chosen.
        """
        self._ranks = self._ranks or {gateway: self._rank(gateway) for gateway in self._candidates()}
        waiting = [(-math.inf, gateway) for gateway in kept]
        waiting += [(rank + self._for_having_tried(gateway), gateway) for gateway, rank in self._ranks.items()]
        waiting.sort()
        tree, is_claimed, chosen = np.arange(len(self.stops)), np.zeros(len(self.xy), dtype=bool), []
        while waiting:
            rank, gateway = heapq.heappop(waiting)
            one, other = tree[self.index_of[gateway.start]], tree[self.index_of[gateway.end]]
            if one == other or math.isinf((traced := self._traced(gateway)).metres):
                continue
            # Two routes must not count on the same stops. A small region's go as a whole, and so need no claim.
            ends = [stop for stop in gateway[:2] if not self._is_small[self.index_of[stop]]]
            wanted = [self.stops_round(stop, _CLAIMED) for stop in ends if len(ends) == 2]
            disputed = sum(is_claimed[stops].mean() for stops in wanted)
            true_rank = self._rank(traced) + self._vehicle.fixed_cost * disputed + self._for_having_tried(gateway)
            if -math.inf < rank < true_rank:
                heapq.heappush(waiting, (true_rank, traced))
                continue
            tree[tree == other] = one
            chosen.append(traced)
            for stops in wanted:
                is_claimed[stops] = True
        self._tried.update(map(self._border, chosen))
        return chosen

    def _border(self, gateway: Gateway) -> frozenset[int]:
        return frozenset(self.index_of[[gateway.start, gateway.end]].tolist())

    def _for_having_tried(self, gateway: Gateway) -> float:
        return self._tried[self._border(gateway)] * self._vehicle.fixed_cost / 2

    def _rank(self, gateway: Gateway) -> float:
        one, other = self.index_of[gateway.start], self.index_of[gateway.end]
        # A chain that passes through a small region takes one more step.
        one_more = self._step_price * (self._is_small[one] or self._is_small[other])
        return self.cost(gateway, 0.5) + one_more

    def _candidates(self) -> Iterator[Gateway]:
        """For each two regions that touch, the closest pair of stops in each part of their border."""
        xy, index_of, islands = self.xy, self.index_of, self._problem.travel.islands
        stops = np.flatnonzero(index_of >= 0)
        start, end = stops[np.array(neighbour_indexes(xy[stops]))]
        is_open = (index_of[start] != index_of[end]) & (islands(start) == islands(end))
        start, end = start[is_open], end[is_open]
        is_open = ~self._borders.forced.blocks(xy[start], xy[end])
        start, end = start[is_open], end[is_open]
        gap = polyline.norm(xy[start] - xy[end])
        border = np.minimum(index_of[start], index_of[end]) * len(self.stops) + np.maximum(
            index_of[start], index_of[end]
        )
        for each in np.unique(border):
            pairs = np.flatnonzero(border == each)
            middles = (xy[start[pairs]] + xy[end[pairs]]) / 2
            along = pairs[np.argsort(middles[:, np.ptp(middles, axis=0).argmax()], kind="stable")]
            for part in np.array_split(along, min(_TRIES, len(along))):
                best = part[gap[part].argmin()]
                yield Gateway(int(start[best]), int(end[best]), float(gap[best]))

    def _traced(self, gateway: Gateway) -> Gateway:
        """The gateway with the length of its real way, which is infinite if the step is forbidden."""
        if gateway not in self._ways:
            stops = np.array([gateway.start, gateway.end])
            way = self._problem.travel.trace(stops[[0, 0, 1]])
            metres = math.inf if self._borders.forbidden_on(stops, way) else polyline.length(way.path)
            traced = gateway._replace(metres=metres)
            self._ways[gateway] = self._ways[traced] = traced
        return self._ways[gateway]
