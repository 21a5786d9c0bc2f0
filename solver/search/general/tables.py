"""A subproblem's tables, as the general search reads them."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from ...engine import Engine
from ...progress import Progress
from ...routing.problem import Problem
from ...routing.units import LONGEST_LEG, PER_HOUR, PER_METRE
from ...routing.vehicle_day import VehicleDay
from ...routing.ways import is_laden
from ..leg_table import NEAR, LegTable
from ..sequence.tour import nearest
from ..subproblem import Subproblem

_LONG_TRIP = 20
_WAIT_COUNTS = 0.05
# Among a few different windows, the nearest stops in space include enough of each.
_MANY_WINDOWS = 8


class SearchTables(LegTable):
    """A table of legs in which each leg into a depot includes reloading, with what else the general search looks up.

    `sites` has each type's depot in the table. A day starts and ends at its type's site in `homes`, or ends at that in
    `laden_homes` with pick-ups on board; for a vehicle with no home, both are its depot. `able` says, for each stop
    and type, whether a route of its own might serve it.
    `patch_of` labels the stops that may share a trip: their regions if those are strict, and else all alike.
    """

    def __init__(self, problem: Problem, subproblem: Subproblem, engine: Engine, progress: Progress) -> None:
        stops, borders = subproblem.stops, subproblem.borders
        super().__init__(stops, problem, borders)
        self.stock, self.borders, self.types = subproblem.stock, borders, problem.fleet.types
        self.engine, self.progress = engine, progress
        dearness = np.array([each.km_cost / self.mean_km_cost if self.mean_km_cost else 1.0 for each in self.types])
        self.travel_prices = dearness * self.km_price / 1000 / PER_METRE
        self.sites = self.depots[[each.depot for each in self.types]]
        self.distance[self.depots, self.depots] = 0
        if self.driven is not None:
            self.driven[self.depots, self.depots] = 0
        if self.time is not None:
            self.time[self.depots, self.depots] = 0
            self.time[: len(stops), len(stops) :] += min(problem.day_rules.reload, LONGEST_LEG)
        self.homes, self.laden_homes = self.sites.copy(), self.sites.copy()
        self.has_homes = any(each.home for each in self.types)
        if self.has_homes:
            self._add_homes()
        self.patch_of = borders.region_of[stops] * borders.is_strict
        self.has_many_windows = len(set(problem.windows[stops])) >= _MANY_WINDOWS
        self.able = self._able()

    @cached_property
    def is_symmetric(self) -> bool:
        return all(table is None or np.array_equal(table, table.T) for table in (self.distance, self.time))

    @cached_property
    def distance_into(self) -> np.ndarray:
        return self.distance.T.copy()

    @cached_property
    def time_into(self) -> np.ndarray:
        return np.asarray(self.time).T.copy()

    @cached_property
    def for_kernels(self) -> dict[str, Any]:
        """The tables as the kernels take them."""
        found: dict[str, Any] = {}
        for name, table in (("distance", self.distance), ("time", self.time)):
            if table is None:
                found[name], found[f"{name}_into"] = found["distance"], found["distance_into"]
                continue
            found[name] = self.engine.matrix(table)
            found[f"{name}_into"] = found[name] if np.array_equal(table, table.T) else self.engine.matrix(table.T)
        found["driven"] = found["distance"] if self.driven is None else self.engine.matrix(self.driven)
        return found

    @cached_property
    def neighbours(self) -> np.ndarray:
        """For each stop the rows of the others that could best come just before or after it, best first.

        A long trip passes a place at several times of day. So with many windows, the least wait between two stops
        counts a little, and the least lateness in full, after Vidal et al. (2013).
        """
        count, windows = len(self.stops), self.problem.windows[self.stops]
        room = np.max([vehicle_type.capacity for vehicle_type in self.types], axis=0)
        are_trips_long = (room > _LONG_TRIP * self.problem.loads[self.stops].mean(axis=0)).all()
        if self.time is None or not (self.has_many_windows and are_trips_long):
            return self.near
        opens, closes = np.array([(each[0][0], each[-1][1]) for each in windows], dtype=np.float32).T
        until_there = (self.time[:count, :count] + self.problem.service[self.stops, None]).astype(np.float32)
        wait = (opens - closes[:, None] - until_there).clip(0)
        late = (opens[:, None] + until_there - closes).clip(0)
        speed = self.problem.travel.metres_an_hour * PER_METRE / PER_HOUR
        apart = self.distance[:count, :count] + np.float32(speed) * (_WAIT_COUNTS * wait + late)
        return nearest(np.minimum(apart, apart.T).clip(0, LONGEST_LEG).astype(np.int32), NEAR)

    def ring(self, day: VehicleDay, trip: int) -> np.ndarray:
        """The sites of one of a day's trips, from where it begins to where it ends."""
        stops, depot = day.trips[trip].stops, self.sites[day.type]
        end = (self.laden_homes if is_laden(self.problem, stops) else self.homes)[day.type]
        return np.array(
            [depot if trip else self.homes[day.type], *self.rows(stops), end if trip == len(day.trips) - 1 else depot]
        )

    def correct(self, tails: np.ndarray, heads: np.ndarray, hours: np.ndarray, metres: np.ndarray) -> None:
        """Raise the times and lengths of these legs to what they were as drawn. Searches loaded later go by that."""
        if self.driven is not None:
            lengths = np.minimum(np.ceil(metres * PER_METRE - 1e-3), LONGEST_LEG)
            self.driven[tails, heads] = np.maximum(self.driven[tails, heads], lengths)
            self.__dict__.pop("for_kernels", None)
        if self.time is not None:
            times = np.ceil(hours * PER_HOUR) + (heads >= len(self.stops)) * self.problem.day_rules.reload
            self.time[tails, heads] = np.maximum(self.time[tails, heads], np.minimum(times, LONGEST_LEG))
            self.__dict__.pop("for_kernels", None)

    def forbid(self, tails: np.ndarray, heads: np.ndarray) -> None:
        self.distance[tails, heads] = LONGEST_LEG
        self.__dict__.pop("for_kernels", None)

    def _add_homes(self) -> None:
        """Give each home its two sites. Legs from them lead all the way from its start, and legs to them to its end."""
        count, first, reload = len(self.stops), len(self.distance), self.problem.day_rules.reload
        stations: dict[tuple[int, int, int | None, bool], int] = {}
        for index, each in enumerate(self.types):
            if each.home:
                self.homes[index] = stations.setdefault((each.depot, *each.home[:3]), first + 2 * len(stations))
                self.laden_homes[index] = self.homes[index] + 1

        def with_homes(old: np.ndarray, reload: int) -> np.ndarray:
            table = np.pad(old, (0, 2 * len(stations)))
            for (depot, start, end, is_preloaded), home in stations.items():
                depot, start = count + depot, count + start
                loading = 0 if is_preloaded or start == depot else int(old[start, depot]) + reload
                table[home, :count] = np.minimum(
                    old[start if is_preloaded else depot, :count] + np.int64(loading), LONGEST_LEG
                )
                table[:count, home] = reload if end is None else old[:count, count + end]
                onward = 0 if end is None else old[depot, count + end]
                table[:count, home + 1] = np.minimum(old[:count, depot] + onward, LONGEST_LEG)
            return table

        self.distance = with_homes(self.distance, 0)
        self.driven = None if self.driven is None else with_homes(self.driven, 0)
        self.time = None if self.time is None else with_homes(self.time, min(reload, LONGEST_LEG))

    def _able(self) -> np.ndarray:
        """A quick test, which saves the kernels from hopeless tries. It may pass a stop that they then cannot place."""
        problem, stops, count = self.problem, self.stops, len(self.stops)
        skills, opens, closes, longest, capacity, days = (
            np.array([getattr(each, name) for each in self.types])
            for name in ("skills", "opens", "closes", "longest", "capacity", "days")
        )
        fits = (np.maximum(problem.loads, problem.pickups)[stops, None] <= capacity).all(axis=2)
        shared_days = sum((problem.allowed[stops, None] & days) >> day & 1 for day in range(problem.cycle))
        can_carry = (problem.needs[stops, None] & ~skills == 0) & fits & (shared_days >= problem.visits[stops, None])
        if self.driven is not None:
            there_and_back = self.driven[self.homes, :count].T + self.driven[:count, self.homes]
            can_carry &= there_and_back <= np.array([each.most_driven for each in self.types])
        if self.time is None:
            return can_carry
        outward = self.time[self.homes, :count].T.astype(np.int64)
        rest_of_it = self.time[:count, self.homes] + problem.service[stops, None] - problem.day_rules.reload
        row = np.repeat(np.arange(count), [len(each) for each in problem.windows[stops]])
        first, last = np.array([window for each in problem.windows[stops] for window in each]).T[:, :, None]
        start = np.maximum(opens + outward[row], first)
        in_reach = np.zeros(outward.shape, dtype=bool)
        np.logical_or.at(in_reach, row, (start <= last) & (start + rest_of_it[row] <= closes))
        return can_carry & in_reach & (outward + rest_of_it <= longest)
