"""The whole city's problem with hours, a fleet and a week, in the search's units."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..cache import digest
from ..findings import InputError
from ..language import tr
from ..model.clock_text import Windows, merged, windows_in
from ..model.inputs import City
from ..model.requirements import objects, one_each
from ..model.settings import Settings
from ..model.weekdays import EXAMPLE, days_in
from ..problem.data import ProblemData, VehicleType
from ..problem.units import PER_HOUR, UNLIMITED
from .fleet import FOREVER, PLENTY, Fleet

ALWAYS = ((0, 2 * FOREVER),)


class DayRules(NamedTuple):
    """The break, the hours within which it starts, and the time between two trips."""

    rest: int
    rest_from: int
    rest_until: int
    reload: int


@dataclass(frozen=True, eq=False)
class FleetProblem:
    """All that scheduling needs to know. Of `data`, it takes the legs, the times at the stops and the steps.

    By retailer: `loads` in each of the fleet's measures, `windows`, `needs` as bits, `level` rising with the priority,
    `visits`, and the `allowed` days as bits. `cycle` is the number of days.
    """

    data: ProblemData
    fleet: Fleet
    day_rules: DayRules
    cycle: int
    loads: np.ndarray
    windows: np.ndarray
    needs: np.ndarray
    level: np.ndarray
    visits: np.ndarray
    allowed: np.ndarray

    @classmethod
    def of(cls, city: City, data: ProblemData) -> FleetProblem:
        settings, count = data.settings, len(city.demand)
        fleet, cycle = Fleet.of(city, settings), settings.days or 1
        further = [
            np.round(np.minimum(city.loads[name] * scale, 5e13))
            for name, scale in zip(fleet.measures[2:], fleet.scales[2:])
        ]
        nights = [kind.opens / PER_HOUR for kind in fleet.kinds if 24 * PER_HOUR < kind.closes < FOREVER]
        given = objects([()] * count) if city.windows is None else city.windows
        windows = one_each(
            given, count, "windows", lambda each: _in_ticks(each, nights, len(nights) < len(fleet.kinds))
        )
        needs = np.zeros(count) if city.needs is None else one_each(city.needs, count, "needs", fleet.bits_of)
        visits, allowed = _visits_and_days(city, settings)
        problem = cls(
            replace(data, vehicle=VehicleType(UNLIMITED, UNLIMITED, UNLIMITED)),
            fleet,
            _day_rules(settings, min(kind.opens for kind in fleet.kinds) if nights else 0),
            cycle,
            np.column_stack(
                [np.ones(count, dtype=np.int64), data.demand, *(each.astype(np.int64) for each in further)]
            ),
            windows,
            np.array(needs, dtype=np.int64),
            np.unique(np.zeros(count) if city.priority is None else city.priority, return_inverse=True)[1],
            visits,
            allowed,
        )
        return replace(problem, data=replace(problem.data, has_clock=problem.has_hours or problem.counts_hours))

    @cached_property
    def has_hours(self) -> bool:
        """Whether the time of day matters."""
        is_bounded = any(kind.opens > 0 or kind.closes < FOREVER for kind in self.fleet.kinds)
        return is_bounded or self.day_rules.rest > 0 or any(windows != ALWAYS for windows in set(self.windows))

    @cached_property
    def counts_hours(self) -> bool:
        """Whether the length of a day is limited, paid or to be made even."""
        is_counted = any(kind.longest < FOREVER or kind.hour_cost > 0 for kind in self.fleet.kinds)
        return is_counted or self.data.settings.even == "time"

    @property
    def shares_vehicles(self) -> bool:
        """Whether what one region takes of the fleet matters to another."""
        is_limited = bool((self.fleet.stock < PLENTY // 2).any())
        return is_limited or self.cycle > 1 or any(kind.trips > 1 for kind in self.fleet.kinds)

    def local_key(self, stops: np.ndarray) -> str:
        """A key for these stops, all that they ask for, the legs among them, and the kinds of vehicle."""
        level = np.unique(self.level[stops], return_inverse=True)[1]
        by_stop = (column[stops] for column in (self.loads, self.needs, self.visits, self.allowed))
        terms = self.fleet.kinds, self.day_rules, self.cycle
        return digest(self.data.local_key(stops), *by_stop, level, self.windows[stops].tolist(), terms)


def needs_a_schedule(city: City, settings: Settings) -> bool:
    """Whether a plan has opening hours, a table of vehicles, skills or a week."""
    has_windows = any(each is not None and any(each) for each in (city.windows, city.depot_hours, city.needs))
    return has_windows or bool(city.vehicles or settings.depot_hours or settings.break_min or settings.days)


def _in_ticks(windows: Windows, nights: list[float], has_day_shifts: bool) -> tuple[tuple[int, int], ...]:
    """The windows in the search's units. `nights` are the openings of the depots that close after midnight.

    A night shift meets a morning's window on the next day. A day shift meets a night's window in that same morning.
    """
    mornings = [(0.0, closes - 24) for opens, closes in windows if has_day_shifts and 16 <= opens < 24 < closes <= 36]
    next_day = [(opens + 24, closes + 24) for opens, closes in windows if opens < max(nights, default=0) - 6]
    every = merged([*windows, *mornings, *next_day])
    return tuple((round(opens * PER_HOUR), round(closes * PER_HOUR)) for opens, closes in every) or ALWAYS


def _day_rules(settings: Settings, night_from: int) -> DayRules:
    """The break and the reload. A break whose hours end before the night shift begins is on the next day."""
    reload, hours = round(settings.reload_min * PER_HOUR / 60), windows_in(settings.break_hours or "")
    if not settings.break_min:
        return DayRules(0, 0, FOREVER, reload)
    if not hours:
        message = tr("Give the hours within which the break starts (break-hours), such as 11:30-13:30.")
        raise InputError("no_break_hours", message, "break_hours")
    rest_from, rest_until = (round(time * PER_HOUR) for time in hours[0])
    if rest_until < night_from:
        rest_from, rest_until = rest_from + 24 * PER_HOUR, rest_until + 24 * PER_HOUR
    return DayRules(round(settings.break_min * PER_HOUR / 60), rest_from, rest_until, reload)


def _visits_and_days(city: City, settings: Settings) -> tuple[np.ndarray, np.ndarray]:
    count, cycle = len(city.demand), settings.days
    if cycle is None:
        return np.ones(count, dtype=np.int64), np.ones(count, dtype=np.int64)
    visits = np.ones(count, dtype=np.int64) if city.visits is None else city.visits
    allowed = []
    for value, wanted in zip([None] * count if city.days is None else city.days, visits.tolist()):
        try:
            days = days_in(value, cycle)
        except (TypeError, ValueError):
            raise InputError("bad_days", unknown_day(str(value), cycle), "days") from None
        if wanted > len(days):
            raise InputError("too_many_visits", too_many_visits(wanted, len(days)), "visits")
        allowed.append(sum(1 << day - 1 for day in days))
    return visits, np.array(allowed, dtype=np.int64)


def unknown_day(text: str, cycle: int) -> str:
    return tr(
        "“{value}” is no day of a cycle of {cycle}. Write days like {example}.",
        value=text,
        cycle=cycle,
        example=EXAMPLE,
    )


def too_many_visits(visits: int, days: int) -> str:
    return tr(
        "{visits} visits do not fit on {days} allowed days. Allow more days, or ask for fewer visits.",
        visits=visits,
        days=days,
    )
