"""Picks small groups of routes on the borders, to be searched together."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...geometry.polyline import norm
from ...model.results import Route
from ...routing.shares import vehicles_for
from ...search.leg_table import MOST_STOPS

_STOPS = 600
_FEWEST_ROUTES = 4


class GroupPicker:
    """Picks each round's groups: a seed and the routes nearest to it, in several regions.

    A seed is a route that steps, or its region's emptiest. A group whose load would fit fewer vehicles is always
    searched. The others are taken dearest first, until they add up to an `allowance` of stops.
    """

    def __init__(self, shares: np.ndarray, region_of: np.ndarray, xy: np.ndarray, allowance: float) -> None:
        self._shares, self._region_of, self._xy, self._allowance = shares, region_of, xy, allowance
        self._searched: set[bytes] = set()

    def mark_searched(self, routes: Sequence[Route]) -> None:
        """Let these routes not be seeds again."""
        self._searched.update(route.stops.tobytes() for route in routes)

    def next_round(self, routes: Sequence[Route]) -> list[np.ndarray]:
        """Groups of indexes that share no route. A seed whose neighbours are taken waits for a later round."""
        centres = np.array([self._xy[route.stops].mean(axis=0) for route in routes])
        sizes = np.array([len(route.stops) for route in routes])
        loads = np.array([self._shares[route.stops].sum() for route in routes])
        offers = []
        for seed in self._seeds(routes, loads):
            nearest = np.argsort(norm(centres - centres[seed]), kind="stable")
            stops = np.cumsum(sizes[nearest])
            wanted = (stops <= _STOPS) | (np.arange(len(routes)) < _FEWEST_ROUTES)
            chosen = np.sort(nearest[wanted & (stops <= MOST_STOPS)])
            if len({region for index in chosen for region in self._region_of[routes[index].stops].tolist()}) > 1:
                offers.append((vehicles_for(loads[chosen].sum()) >= len(chosen), -routes[seed].cost, chosen))

        is_free, groups = np.ones(len(routes), dtype=bool), []
        for is_full, _, chosen in sorted(offers, key=lambda offer: offer[:2]):
            if is_free[chosen].all() and not (is_full and self._allowance <= 0):
                self._allowance -= sizes[chosen].sum() * is_full
                is_free[chosen] = False
                groups.append(chosen)
        return groups

    def _seeds(self, routes: Sequence[Route], loads: np.ndarray) -> list[int]:
        seeds: list[int] = []
        regions_seen: set[int] = set()
        for index in np.argsort(loads.round(9), kind="stable").tolist():
            regions = self._region_of[routes[index].stops]
            if (np.ptp(regions) > 0 or regions[0] not in regions_seen) and routes[
                index
            ].stops.tobytes() not in self._searched:
                seeds.append(index)
            regions_seen.update(regions.tolist())
        return seeds
