"""Tells what a pool would cost without routing it, from a sketch: its stops in the fewest compact loads."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...geometry.polyline import stations
from ...model.results import Route
from ...progress import Progress
from ...routing.problem import Problem
from ...routing.shares import vehicles_for
from ...search.cluster.balanced import spread
from ...search.cluster.hosting import hosted_loads

# Where demands differ, this part of the mean stop is left free in each vehicle.
_ROOM_IN_A_VEHICLE = 0.12
# A pool errs as a routed one of its region did, unless it has this share of a vehicle more to spare.
_AS_FULL = 0.05


class Pool(NamedTuple):
    """The `stops`, in rising order, that a region serves once remainders have moved; and the `metres` to its guests."""

    region: int
    stops: np.ndarray
    metres: float = 0.0


class Sketcher:
    """Prices the pools of regions that are given by their strict routes.

    A price leaves out what a stop costs in any pool: its strict legs to its neighbours, and its `strict_spread`.
    `shares` are a little more than the true ones, so that what they fill can be packed. By region, `vehicle` has
    what one more vehicle costs, and `room` the share of one that it must keep free besides.
    """

    def __init__(
        self,
        regions: Sequence[Sequence[Route]],
        shares: np.ndarray,
        strict_spread: np.ndarray,
        problem: Problem,
        progress: Progress,
    ) -> None:
        self._regions, self._true_shares, self._problem, self._progress = regions, shares, problem, progress
        served, largest = shares[shares > 0], problem.fleet.largest
        self.shares = shares / (1 - _ROOM_IN_A_VEHICLE * served.mean() * (np.ptp(served) > 0))
        self._strict_spread, self._own_cost, self.vehicle = strict_spread, np.zeros(len(shares)), []
        self.room = np.zeros(len(regions))
        self._untouched: dict[bytes, float] = {}
        self._sketched: dict[bytes, float] = {}
        self._errors: dict[int, list[tuple[float, float]]] = defaultdict(list)
        for routes in regions:
            to_and_fro = []
            for route in routes:
                along = stations(route.path)[route.visits]
                legs = np.diff(along, prepend=along[0], append=along[-1])
                self._own_cost[route.stops] = largest.km_cost * (legs[:-1] + legs[1:]) / 2000
                to_and_fro.append(route.km - np.ptp(along) / 1000)
            self.vehicle.append(largest.fixed_cost + largest.km_cost * min(to_and_fro))
            stops = np.sort(np.concatenate([route.stops for route in routes]))
            vehicles = min(len(routes), vehicles_for(self.shares[stops].sum()))
            self._untouched[stops.tobytes()] = untouched = vehicles * self.vehicle[-1]
            self._own_cost[stops] += (sum(self._but_for_spread(route) for route in routes) - untouched) / len(stops)

    def is_untouched(self, pool: Pool) -> bool:
        return pool.stops.tobytes() in self._untouched

    def at_least(self, pool: Pool) -> float:
        """The price of the pool's vehicles and steps, which needs no sketch."""
        if len(pool.stops) == 0 or self.is_untouched(pool):
            return self._untouched.get(pool.stops.tobytes(), 0.0)
        borders, vehicles = self._problem.borders, vehicles_for(self.shares[pool.stops].sum())
        steps = (borders.price or 0.0) * (len(np.unique(borders.region_of[pool.stops])) - 1)
        return vehicles * self.vehicle[pool.region] + steps + self._problem.fleet.largest.km_cost * pool.metres / 1000

    def cost(self, pool: Pool) -> float:
        """The pool's whole price."""
        if len(pool.stops) == 0 or self.is_untouched(pool):
            return self.at_least(pool)
        spare = self._spare(pool)
        errors = [error for its_spare, error in self._errors[pool.region] if spare < its_spare + _AS_FULL]
        return self._as_sketched(pool) + (errors[-1] if errors else 0.0)

    def correct(self, pool: Pool, routes: Sequence[Route]) -> None:
        """Learn from the routes that a pool has been given."""
        problem, stops = self._problem, pool.stops
        cost = sum(route.cost + (problem.borders.price or 0.0) * route.steps for route in routes)
        cost -= self._own_cost[stops].sum() + problem.settings.spread_cost * self._strict_spread[stops].sum() / 1000
        is_served = sum(len(route.stops) for route in routes) == len(stops)
        self._errors[pool.region].append((self._spare(pool), cost - self._as_sketched(pool) if is_served else np.inf))
        if len(routes) > vehicles_for(self.shares[stops].sum()):
            self.room[pool.region] = self._spare(pool) + _AS_FULL

    def _but_for_spread(self, route: Route) -> float:
        spread_cost = self._problem.settings.spread_cost * route.spread_km
        return route.cost - spread_cost - self._own_cost[route.stops].sum()

    def _spare(self, pool: Pool) -> float:
        load = self.shares[pool.stops].sum()
        return vehicles_for(load) - load

    def _as_sketched(self, pool: Pool) -> float:
        problem, stops, key = self._problem, pool.stops, pool.stops.tobytes()
        if problem.settings.spread_cost and key not in self._sketched:
            xy, region = problem.travel.xy[stops], problem.borders.region_of[stops]
            label = hosted_loads(xy, self._true_shares[stops], region, problem.settings.seed, self._progress)
            self._sketched[key] = spread(xy, label) - self._strict_spread[stops].sum()
        return self.at_least(pool) + problem.settings.spread_cost * self._sketched.get(key, 0.0) / 1000
