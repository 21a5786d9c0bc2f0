"""The table of vehicles, in the search's units."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..findings import InputError
from ..language import tr
from ..model.clock_text import Windows, windows_in, windows_text
from ..model.inputs import City
from ..model.settings import Settings
from ..model.vehicle import Vehicle
from ..problem.data import load_scale
from ..problem.units import PER_HOUR, UNLIMITED

# The close of a depot that has no hours.
FOREVER = 1 << 38
# The stock of a type of which there are as many as needed.
PLENTY = 10_000_000
_MOST_TRIPS = 40
_MOST_SKILLS = 62


class Kind(NamedTuple):
    """A type of vehicle at one depot. `capacity` has a limit for each of the fleet's measures; `skills` has bits."""

    pool: int
    depot: int
    opens: int
    closes: int
    longest: int
    trips: int
    skills: int
    capacity: tuple[int, ...]
    fixed_cost: float
    km_cost: float
    hour_cost: float


class Van(NamedTuple):
    """One vehicle with its work: for each day its trips, and for each trip its retailers in order."""

    kind: int
    days: tuple[tuple[np.ndarray, ...], ...]
    name: str = ""

    @property
    def stops(self) -> np.ndarray:
        """Its retailers, each as often as it is visited."""
        return np.concatenate([np.empty(0, dtype=np.int64), *(trip for trips in self.days for trip in trips)])

    def keeping(self, is_kept: np.ndarray) -> Van:
        """The van with only these retailers, and without the trips that this leaves empty."""
        days = (tuple(trip[is_kept[trip]] for trip in trips if is_kept[trip].any()) for trips in self.days)
        return self._replace(days=tuple(days))

    def renumbered(self, number_of: np.ndarray) -> Van:
        return self._replace(days=tuple(tuple(number_of[trip] for trip in trips) for trips in self.days))


@dataclass(frozen=True, eq=False)
class Fleet:
    """The vehicles at hand. Rows that differ only in their names form one pool, which has a kind for each depot.

    Loads are measured in stops, in demand, and in each further load of `measures`, scaled by `scales`.
    """

    rows: tuple[Vehicle, ...]
    pool_of_row: tuple[int, ...]
    kinds: tuple[Kind, ...]
    stock: np.ndarray
    measures: tuple[str, ...]
    scales: tuple[float, ...]
    skills: tuple[str, ...]

    @classmethod
    def of(cls, city: City, settings: Settings) -> Fleet:
        """The city's vehicles; or, with no table, as many as needed of the one type that the settings describe."""
        rows = tuple(city.vehicles) or (Vehicle(settings.capacity or 1.0),)
        further = sorted({name for row in rows for name in row.capacities})
        largest = [max(row.capacities.get(name, 0) for row in rows) or 1.0 for name in further]
        scales = (1.0, load_scale(max(row.capacity for row in rows)), *map(load_scale, largest))
        needed = {skill for needs in (() if city.needs is None else set(city.needs)) for skill in needs}
        skills = tuple(sorted(needed & {skill for row in rows for skill in row.skills}))
        _check(city, rows, further, skills)

        hours = _depot_hours(city, settings)
        pools: dict[tuple[Kind, ...], int] = {}
        pool_of_row = []
        for row in rows:
            limits = (row.max_stops or settings.max_stops, row.capacity, *map(row.capacities.get, further))
            capacity = tuple(UNLIMITED if most is None else round(most * by) for most, by in zip(limits, scales))
            depots = range(len(city.depots)) if row.depot is None else [row.depot - 1]
            kinds = tuple(_kind(row, settings, depot, hours[depot], capacity, skills) for depot in depots)
            pool_of_row.append(pools.setdefault(kinds, len(pools)))
        stock = np.bincount(pool_of_row, [PLENTY if row.count is None else row.count for row in rows])
        every_kind = tuple(kind._replace(pool=pool) for kinds, pool in pools.items() for kind in kinds)
        measures = ("stops", "demand", *further)
        return cls(
            rows, tuple(pool_of_row), every_kind, stock.clip(0, PLENTY).astype(np.int64), measures, scales, skills
        )

    def bits_of(self, needs: Sequence[str]) -> int:
        """The skills as bits. One that no vehicle has sets a bit that no kind has."""
        return sum({1 << (self.skills.index(need) if need in self.skills else len(self.skills)) for need in needs})

    def taken_by(self, vans: Sequence[Van]) -> np.ndarray:
        """How many of each pool these vans are."""
        return np.bincount(np.array([self.kinds[van.kind].pool for van in vans], dtype=np.int64), None, len(self.stock))


def _kind(
    row: Vehicle, settings: Settings, depot: int, hours: Windows, capacity: tuple[int, ...], skills: tuple[str, ...]
) -> Kind:
    shift = row.shift or settings.shift
    return Kind(
        pool=0,
        depot=depot,
        opens=round(hours[0][0] * PER_HOUR) if hours else 0,
        closes=min(round(hours[-1][1] * PER_HOUR), FOREVER) if hours else FOREVER,
        longest=min(round(shift * PER_HOUR), FOREVER) if shift else FOREVER,
        trips=min(row.trips or 1, _MOST_TRIPS),
        skills=sum(1 << bit for bit, skill in enumerate(skills) if skill in row.skills),
        capacity=capacity,
        fixed_cost=settings.vehicle_cost if row.fixed_cost is None else row.fixed_cost,
        km_cost=settings.km_cost if row.km_cost is None else row.km_cost,
        hour_cost=row.hour_cost or 0.0,
    )


def _depot_hours(city: City, settings: Settings) -> list[Windows]:
    usual = windows_in(settings.depot_hours or "")
    has_times = city.service_min.any() if city.service_min is not None else settings.service_min > 0
    if not usual and (settings.days or 1) > 1 and has_times:
        # One day's work must not run into the next.
        usual = ((0.0, 24.0),)
    for own in (own for own in (() if city.depot_hours is None else city.depot_hours) if len(own) > 1):
        message = tr("A depot's hours are “{hours}”. Give one span, such as 07:00-18:00.", hours=windows_text(own))
        raise InputError("bad_window", message, "depot")
    return [own or usual for own in ([()] * len(city.depots) if city.depot_hours is None else city.depot_hours)]


def _check(city: City, rows: Sequence[Vehicle], further: Sequence[str], skills: Sequence[str]) -> None:
    for name in (name for name in further if name not in city.loads):
        message = tr("The vehicles limit “{name}”, but the retailers have no such load.", name=name)
        raise InputError("bad_vehicle", message, "vehicles")
    for row in (row for row in rows if (row.depot or 0) > len(city.depots)):
        message = tr(
            "The vehicle “{vehicle}” is based at depot {depot}, and there is none.", vehicle=row.name, depot=row.depot
        )
        raise InputError("bad_vehicle", message, "vehicles")
    if len(skills) > _MOST_SKILLS:
        raise InputError("bad_vehicle", tr("A plan takes at most {most} skills.", most=_MOST_SKILLS), "vehicles")
