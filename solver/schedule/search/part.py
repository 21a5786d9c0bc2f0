"""A part of the city that is scheduled as one: its tables, and its share of the fleet."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ...engine import Engine
from ...problem.steps import StepRules
from ...problem.subproblem import Subproblem
from ...problem.units import LONGEST_LEG, PER_HOUR, PER_METRE
from ...progress import Progress
from ...search.sequence.tour import nearest
from ..problem import FleetProblem
from .obstacles import Obstacles

_NEAR = 60
_LONG_TRIP = 20
_WAIT_COUNTS = 0.05
# Among a few kinds of window, the nearest stops in space include enough of each kind.
_MANY_WINDOWS = 8


class Part:
    """Some retailers with the `stock` of vehicles that they may use. Its tables' rows are the stops, then the depots.

    `able` says which kinds could serve each stop on a route of its own. `patch_of` labels the stops that may share a
    trip: their regions where `rules` are strict, and else all alike.
    """

    def __init__(
        self,
        problem: FleetProblem,
        stops: np.ndarray,
        stock: np.ndarray,
        rules: StepRules,
        engine: Engine,
        progress: Progress,
    ) -> None:
        self.problem, self.stops, self.stock, self.rules = problem, stops, stock, rules
        self.engine, self.progress, self.kinds = engine, progress, problem.fleet.kinds
        # A step's price is part of the distances, at the kinds' mean price of a km.
        km_cost = float(np.mean([kind.km_cost for kind in self.kinds]))
        data = replace(problem.data, settings=replace(problem.data.settings, km_cost=km_cost), step_rules=rules)
        self.subproblem = subproblem = Subproblem(stops, data, engine, progress)
        dearness = np.array([kind.km_cost / km_cost if km_cost else 1.0 for kind in self.kinds])
        self.travel_prices = dearness * subproblem.km_price / 1000 / PER_METRE
        self.sites = subproblem.depots[[kind.depot for kind in self.kinds]]
        self.distance, self.time = subproblem.distance, subproblem.time
        self.distance[subproblem.depots, subproblem.depots] = 0
        if self.time is not None:
            self.time[subproblem.depots, subproblem.depots] = 0
            self.time[: len(stops), len(stops) :] += min(problem.day_rules.reload, LONGEST_LEG)
        self.patch_of = rules.region_of[stops] * rules.is_strict
        self.has_many_windows = len(set(problem.windows[stops])) >= _MANY_WINDOWS
        self.obstacles = Obstacles(problem, stops, self.sites, self.time)
        self.able = self.obstacles.able

    @cached_property
    def tables(self) -> dict[str, Any]:
        """The tables as the kernels take them."""
        found: dict[str, Any] = {}
        for name, table in (("distance", self.distance), ("time", self.time)):
            if table is None:
                found[name], found[f"{name}_into"] = found["distance"], found["distance_into"]
                continue
            found[name] = self.engine.matrix(table)
            found[f"{name}_into"] = found[name] if np.array_equal(table, table.T) else self.engine.matrix(table.T)
        return found

    @cached_property
    def near(self) -> np.ndarray:
        """For each stop the rows of the others that could best come just before or after it, best first.

        A long trip passes a place at several times of day. So with many windows, the least wait between two stops
        counts a little, and the least lateness in full, after Vidal et al. (2013).
        """
        count, windows = len(self.stops), self.problem.windows[self.stops]
        room = np.max([kind.capacity for kind in self.kinds], axis=0)
        are_trips_long = (room > _LONG_TRIP * self.problem.loads[self.stops].mean(axis=0)).all()
        if self.time is None or not (self.has_many_windows and are_trips_long):
            return self.subproblem.near
        opens, closes = np.array([(each[0][0], each[-1][1]) for each in windows], dtype=np.float32).T
        until_there = (self.time[:count, :count] + self.problem.data.service[self.stops, None]).astype(np.float32)
        wait = (opens - closes[:, None] - until_there).clip(0)
        late = (opens[:, None] + until_there - closes).clip(0)
        speed = self.problem.data.travel.metres_an_hour * PER_METRE / PER_HOUR
        apart = self.distance[:count, :count] + np.float32(speed) * (_WAIT_COUNTS * wait + late)
        return nearest(np.minimum(apart, apart.T).clip(0, LONGEST_LEG).astype(np.int32), _NEAR)

    def correct(self, tails: np.ndarray, heads: np.ndarray, hours: np.ndarray) -> None:
        """Raise the times of these legs to what they took as drawn. Searches loaded later go by that."""
        if self.time is not None:
            times = np.ceil(hours * PER_HOUR) + (heads >= len(self.stops)) * self.problem.day_rules.reload
            self.time[tails, heads] = np.maximum(self.time[tails, heads], np.minimum(times, LONGEST_LEG))
            self.__dict__.pop("tables", None)

    def forbid(self, tails: np.ndarray, heads: np.ndarray) -> None:
        self.distance[tails, heads] = LONGEST_LEG
        self.__dict__.pop("tables", None)
