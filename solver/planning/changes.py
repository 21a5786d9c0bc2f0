"""Sets a search's days beside those that it started from, as changes that can each be taken or left."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..geometry.network import components
from ..model.results import Route
from ..routing.evaluation import routes_of
from ..routing.fleet import DEMAND
from ..routing.patterns import unevenly_spaced
from ..routing.problem import Problem
from ..routing.vehicle_day import Cycle, VehicleDay, VehicleId, cycles_of, days_of, stops_of
from .city.halts import Halts
from .report.totals import unevenness

# Work that is uneven either way counts as evener when its range has shrunk to this share.
_EVENER = 2 / 3


@dataclass(frozen=True, eq=False)
class Change:
    """Some `old` days, and the `new` ones that would take their place. No other day has any of their retailers."""

    halts: Halts
    old: list[VehicleDay]
    new: list[VehicleDay]

    @cached_property
    def saving(self) -> float:
        """What the new days cost less, whether or not the price of steps is counted."""
        (old, new), step_price = self._routes, self.halts.problem.borders.price or 0.0
        more_steps = sum(route.steps for route in new) - sum(route.steps for route in old)
        return self.old_cost - sum(route.cost for route in new) - step_price * max(more_steps, 0)

    @cached_property
    def old_cost(self) -> float:
        return sum(route.cost for route in self._routes[0])

    @cached_property
    def service(self) -> int:
        """1 if the new days serve better, -1 if the old do, and else 0."""
        problem, old, new = self.halts.problem, stops_of(self.old), stops_of(self.new)
        return _sign(problem.shortfall(np.setdiff1d(new, old)), problem.shortfall(np.setdiff1d(old, new)))

    @cached_property
    def evenness(self) -> int:
        """The same for the spacing of visits, and then for even work where that is asked for."""
        problem = self.halts.problem
        by_spacing = _sign(*(len(unevenly_spaced(problem, days)) for days in (self.old, self.new)))
        if by_spacing or not (measure := problem.settings.even):
            return by_spacing
        demand = self.halts.orders.amounts[:, DEMAND]
        old, new = (_range(each, measure) * bool(unevenness(each, measure, demand)) for each in self._routes)
        return (new < _EVENER * old) - (old < _EVENER * new)

    @cached_property
    def moved(self) -> int:
        """How many of the old days' retailers would be on another route or vehicle, or on none."""
        old, new = _trip_of_each_visit(self.old), _trip_of_each_visit(self.new)
        heir = _paired((trip, new[visit]) for visit, trip in old.items() if visit in new and new[visit][0] == trip[0])
        return len({visit[0] for visit, trip in old.items() if visit not in new or heir.get(trip) != new[visit]})

    @cached_property
    def more_vehicles(self) -> np.ndarray:
        """How many vehicles of each pool the new days take, beyond the old ones'."""
        fleet = self.halts.problem.fleet
        return fleet.taken_by(self.new) - fleet.taken_by(self.old)

    @cached_property
    def _routes(self) -> list[list[Route]]:
        halts = self.halts
        return [list(map(halts.with_every_order, routes_of(halts.problem, days))) for days in (self.old, self.new)]


def changes_between(halts: Halts, old: Sequence[VehicleDay], found: Sequence[VehicleDay]) -> list[Change]:
    """All the days, in the smallest changes. Work that is to be even changes a whole region at a time."""
    problem, before = halts.problem, cycles_of(old)
    cycles = [*before, *_on_old_vehicles(problem, before, cycles_of(found))]
    first_with: dict[int, int] = {}
    links = []
    for index, cycle in enumerate(cycles):
        shared = problem.borders.region_of[stops_of(cycle)] if problem.settings.even else stops_of(cycle)
        links += [(index, first) for first in {first_with.setdefault(each, index) for each in shared.tolist()}]
    changes: dict[int, Change] = {}
    for index, label in enumerate(components(len(cycles), *np.array(links, dtype=np.int64).reshape(-1, 2).T)):
        change = changes.setdefault(label, Change(halts, [], []))
        (change.old if index < len(before) else change.new).extend(cycles[index])
    return list(changes.values())


def days_after(
    changes: Sequence[Change], needed: Sequence[Change], wanted: Iterable[Change], stock: np.ndarray
) -> list[VehicleDay]:
    """The days once the `needed` changes are made, and then each `wanted` one for which the `stock` has vehicles."""
    made = set(needed)
    spare = stock - sum(each.halts.problem.fleet.taken_by(each.new if each in made else each.old) for each in changes)
    # A needed change may count on a vehicle that another sets free. All of them together fit the stock.
    for change in [*changes, *changes] if (spare < 0).any() else ():
        if change not in made and (change.more_vehicles[spare < 0] < 0).any():
            made.add(change)
            spare = spare - change.more_vehicles
    if (spare < 0).any():
        return days_of(change.new for change in changes)
    for change in wanted:
        if change not in made and (change.more_vehicles <= spare).all():
            made.add(change)
            spare = spare - change.more_vehicles
    return days_of(change.new if change in made else change.old for change in changes)


def _on_old_vehicles(problem: Problem, old: Sequence[Cycle], new: Sequence[Cycle]) -> list[Cycle]:
    """The new work, each on the old vehicle of its pool that had most of its retailers, or else on a stand-in."""
    fleet, had = problem.fleet, {}
    for cycle in (cycle for cycle in old if fleet.roster.exists(cycle[0].vehicle)):
        pool = fleet.types[cycle[0].type].pool
        had.update({(stop, pool): cycle[0].vehicle for stop in stops_of(cycle).tolist()})
    visits = (
        (index, (stop, fleet.types[cycle[0].type].pool))
        for index, cycle in enumerate(new)
        for stop in stops_of(cycle).tolist()
    )
    heirs = _paired((index, had[visit]) for index, visit in visits if visit in had)
    vehicles = [heirs.get(index) or VehicleId.stand_in() for index in range(len(new))]
    return [[day._replace(vehicle=vehicle) for day in cycle] for cycle, vehicle in zip(new, vehicles)]


def _paired(meetings: Iterable[tuple[Hashable, Hashable]]) -> dict[Any, Any]:
    """A partner for as many on the left as can have one to themselves. The pairs that meet most often choose first."""
    partner, taken = {}, set()
    for (left, right), _ in Counter(meetings).most_common():
        if left not in partner and right not in taken:
            partner[left] = right
            taken.add(right)
    return partner


def _trip_of_each_visit(days: Sequence[VehicleDay]) -> dict[tuple[int, int], tuple[VehicleId, int, int]]:
    return {
        (stop, day.day): (day.vehicle, day.day, number)
        for day in days
        for number, trip in enumerate(day.trips)
        for stop in trip.stops.tolist()
    }


def _range(routes: Sequence[Route], measure: str) -> float:
    """The most that one route has of this measure, less the least, summed over the regions."""
    regions = np.array([route.region for route in routes])
    work = np.array([{"stops": len(each.stops), "load": each.load, "time": each.hours}[measure] for each in routes])
    return float(sum(np.ptp(work[regions == region]) for region in np.unique(regions)))


def _sign(old: Any, new: Any) -> int:
    return (new < old) - (old < new)
