"""The whole city's routing problem. It is plain, and goes to the plain search, unless it `needs_a_schedule`."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..cache import StageCache, digest
from ..findings import InputError
from ..language import tr
from ..model.clock_text import Windows, merged, windows_in
from ..model.inputs import City
from ..model.requirements import objects, one_each
from ..model.settings import Settings
from ..model.weekdays import EXAMPLE, days_in
from ..travel.base import Travel
from .borders import Borders
from .fleet import DEMAND, PLENTY, Fleet
from .units import FOREVER, PER_HOUR, UNLIMITED

ALWAYS = ((0, 2 * FOREVER),)
# At least fifty times any capacity.
_MOST_LOAD = 5e12


class DayRules(NamedTuple):
    """The break, the hours within which it starts, and the time between two trips."""

    rest: int
    rest_from: int
    rest_until: int
    reload: int


@dataclass(frozen=True, eq=False)
class Problem:
    """All that routing needs to know: the legs, the borders, the fleet, and what each retailer requires.

    By retailer: its `amounts` in each of the fleet's measures, in the user's units; the `service` at the stop and its
    `windows`, in the units of `units.py`; its `needs` and its `allowed` days, as bits; a `level` that rises with its
    priority; and its `visits`. `cycle` is the number of days. `is_scheduled` is false for a plain problem. `memory`
    keeps what has been evaluated, so a problem that judges otherwise needs its own.
    """

    settings: Settings
    travel: Travel
    borders: Borders
    fleet: Fleet
    day_rules: DayRules
    cycle: int
    is_scheduled: bool
    amounts: np.ndarray
    service: np.ndarray
    windows: np.ndarray
    needs: np.ndarray
    level: np.ndarray
    visits: np.ndarray
    allowed: np.ndarray
    memory: StageCache = field(default_factory=StageCache)

    @classmethod
    def of(cls, city: City, settings: Settings, travel: Travel, borders: Borders) -> Problem:
        count, fleet = len(city.demand), Fleet.of(city, settings)
        amounts = np.column_stack([np.ones(count), city.demand, *(city.loads[name] for name in fleet.further_loads)])
        minutes = np.full(count, settings.service_min) if city.service_min is None else city.service_min
        nights = [each.opens / PER_HOUR for each in fleet.types if 24 * PER_HOUR < each.closes < FOREVER]
        has_day_shifts = len(nights) < len(fleet.types)
        windows = one_each(city.windows, count, "windows", lambda each: _in_ticks(each, nights, has_day_shifts))
        needs = one_each(city.needs, count, "needs", fleet.bits_of)
        visits, allowed = _visits_and_days(city, settings)
        problem = cls(
            settings=settings,
            travel=travel,
            borders=borders,
            fleet=fleet,
            day_rules=_day_rules(settings, min(each.opens for each in fleet.types) if nights else 0),
            cycle=settings.days or 1,
            is_scheduled=needs_a_schedule(city, settings),
            amounts=amounts,
            service=np.round(np.minimum(minutes, 1e7) * PER_HOUR / 60).astype(np.int64),
            windows=objects([ALWAYS]).repeat(count) if windows is None else windows,
            needs=(np.zeros(count) if needs is None else needs).astype(np.int64),
            level=np.unique(np.zeros(count) if city.priority is None else city.priority, return_inverse=True)[1],
            visits=visits,
            allowed=allowed,
        )
        return replace(problem, travel=travel.punctual()) if problem.is_timed else problem

    @property
    def size(self) -> int:
        """The number of retailers."""
        return len(self.amounts)

    @cached_property
    def loads(self) -> np.ndarray:
        """The amounts as whole numbers. Absurd ones are capped, so that their sums fit 64 bits."""
        return np.minimum(self.amounts * self.fleet.scales, _MOST_LOAD).round().astype(np.int64)

    @property
    def demand(self) -> np.ndarray:
        return self.loads[:, DEMAND]

    @cached_property
    def has_hours(self) -> bool:
        """Whether the time of day matters."""
        is_bounded = any(each.opens > 0 or each.closes < FOREVER for each in self.fleet.types)
        return is_bounded or self.day_rules.rest > 0 or (self.is_scheduled and set(self.windows) != {ALWAYS})

    @cached_property
    def counts_hours(self) -> bool:
        """Whether the length of a day is limited, paid or to be made even."""
        is_counted = any(each.longest < FOREVER or each.hour_cost > 0 for each in self.fleet.types)
        return is_counted or self.settings.even == "time"

    @cached_property
    def limits_km(self) -> bool:
        """Whether a search must keep track of how far each vehicle drives in a day."""
        return any(each.most_driven < UNLIMITED for each in self.fleet.types)

    @property
    def is_timed(self) -> bool:
        """Whether a search must keep track of time."""
        return self.has_hours or self.counts_hours

    @cached_property
    def shares_vehicles(self) -> bool:
        """Whether what one region takes of the fleet matters to another."""
        is_limited = bool((self.fleet.stock < PLENTY // 2).any())
        return is_limited or self.cycle > 1 or any(each.trips > 1 for each in self.fleet.types)

    @property
    def has_a_vehicle_a_route(self) -> bool:
        """Whether each route has a vehicle to itself, of one kind. Each region then rounds its vehicles up."""
        return not self.shares_vehicles and len(self.fleet.stock) == 1

    def fewest_routes(self, stops: np.ndarray) -> int:
        """The routes of the largest vehicle that these stops fill, by their load or by their number."""
        load, largest = sum(self.demand[stops].tolist()), self.fleet.largest
        return max(-(-load // largest.most_demand), -(-len(stops) // largest.most_stops))

    def shortfall(self, unserved: np.ndarray) -> list[int]:
        """The levels of these retailers, highest first. Of two plans, the one with the lesser list serves better."""
        return sorted(self.level[unserved].tolist(), reverse=True)

    def requirements_key(self, stops: np.ndarray) -> str:
        """A key for all that these stops require, and for the vehicles' types. It leaves the legs out."""
        columns = self.amounts, self.service, self.needs, self.visits, self.allowed
        level = np.unique(self.level[stops], return_inverse=True)[1]
        windows = self.windows[stops].tolist() if self.has_hours else None
        terms = self.fleet.types, self.fleet.scales, self.day_rules, self.cycle
        return digest(*(column[stops] for column in columns), level, windows, *terms)

    def local_key(self, stops: np.ndarray) -> str:
        """The same, with the stops' places and the legs among them and the depots."""
        travel = self.travel
        return digest(self.requirements_key(stops), travel.xy[stops], travel.xy[travel.depots], travel.local_key(stops))


def needs_a_schedule(city: City, settings: Settings) -> bool:
    """Whether a plan has opening hours, a break, a table of vehicles, skills or a week. A shift alone needs none."""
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
