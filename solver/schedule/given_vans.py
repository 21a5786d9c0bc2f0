"""Finds the vehicles and the days of routes that we did not plan, as far as the caller has not said."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..findings import InputError
from ..geometry.network import components
from ..problem.draft import DraftRoute
from .fleet import Van
from .pricing import ShiftPricer
from .problem import unknown_day
from .roster import UNNAMED, Roster

_VANS_TRIED = 4


class Duty(NamedTuple):
    """What is known of a given route: its vehicle's name and type, its day and its trip, both from 1."""

    vehicle: str = ""
    day: int = 0
    trip: int = 0
    type: str = ""


class GivenVan(NamedTuple):
    """A van's given routes, for each day in the order of its trips."""

    kind: int
    days: tuple[tuple[DraftRoute, ...], ...]
    name: str

    @property
    def van(self) -> Van:
        return Van(self.kind, tuple(tuple(draft.stops for draft in trips) for trips in self.days), self.name)


def given_vans(drafts: Sequence[DraftRoute], duties: Mapping[str, Duty], pricer: ShiftPricer) -> list[GivenVan]:
    """The routes on vans. Each goes where it breaks the fewest limits and then costs least, the hardest first."""
    fleet, roster = pricer.problem.fleet, Roster(pricer.problem.fleet)
    left, choices = fleet.stock.copy(), []
    for van in _grouped(drafts, duties, pricer):
        duty = duties.get(next(trips for trips in van.days if trips)[0].name, Duty())
        row = roster.row_of(duty.vehicle, duty.type)
        kinds = [k for k, kind in enumerate(fleet.kinds) if row is None or kind.pool == fleet.pool_of_row[row]]
        options = sorted((_score(van._replace(kind=kind), pricer), kind) for kind in kinds)
        if options[0][0][0] and not duty.trip:
            # Trips without numbers keep the order that they came in, unless that of their windows breaks less.
            timely = van._replace(
                days=tuple(tuple(sorted(trips, key=lambda each: _due(each, pricer))) for trips in van.days)
            )
            others = sorted((_score(timely._replace(kind=kind), pricer), kind) for kind in kinds)
            van, options = (timely, others) if others[0][0][0] < options[0][0][0] else (van, options)
        choices.append((row is None, sum(score[0] == 0 for score, _ in options), -options[0][0][1], van, options))

    vans: list[GivenVan] = []
    for *_, van, options in sorted(choices, key=lambda choice: choice[:3]):
        offers = [
            ((faults + 100 * (left[fleet.kinds[kind].pool] <= 0), cost), len(vans), van._replace(kind=kind))
            for (faults, cost), kind in options
        ]
        offers = [*_joined(van, vans, pricer), *offers]
        _, index, chosen = min(offers, key=lambda offer: (offer[0][0], round(offer[0][1], 6)))
        left[fleet.kinds[chosen.kind].pool] -= index == len(vans)
        vans[index : index + 1] = [chosen]
    return vans


def _grouped(drafts: Sequence[DraftRoute], duties: Mapping[str, Duty], pricer: ShiftPricer) -> Iterator[GivenVan]:
    """The routes that are one van's: those that name it, or that name none and serve the same retailer."""
    cycle = pricer.problem.cycle
    first_with: dict[object, int] = {}
    links = []
    for index, draft in enumerate(drafts):
        vehicle = duties.get(draft.name, Duty()).vehicle
        links += [
            (index, first_with.setdefault(key, index)) for key in ([vehicle] if vehicle else draft.stops.tolist())
        ]
    group = components(len(drafts), *np.array(links, dtype=np.int64).reshape(-1, 2).T)
    day_loads = np.zeros(cycle)
    for label in np.unique(group):
        mine = [(drafts[index], duties.get(drafts[index].name, Duty())) for index in np.flatnonzero(group == label)]
        days: list[list[DraftRoute]] = [[] for _ in range(cycle)]
        for draft, duty in sorted(mine, key=lambda each: (each[1].day == 0, each[1].trip)):
            day = _day_of(draft, duty, days, day_loads, pricer)
            days[day].append(draft)
            day_loads[day] += len(draft.stops)
        yield GivenVan(0, tuple(map(tuple, days)), mine[0][1].vehicle or UNNAMED + mine[0][0].name)


def _due(draft: DraftRoute, pricer: ShiftPricer) -> int:
    """When the first of a route's stops closes for the day."""
    return min(windows[-1][1] for windows in pricer.problem.windows[draft.stops])


def _day_of(draft: DraftRoute, duty: Duty, days: list[list[DraftRoute]], loads: np.ndarray, pricer: ShiftPricer) -> int:
    """A route's day, from 0: the one given, or else one that is allowed, far from its retailers' others, and free."""
    cycle = len(days)
    if duty.day and pricer.problem.data.settings.days:
        if not 0 < duty.day <= cycle:
            raise InputError("bad_days", f"{draft.name}: {unknown_day(str(duty.day), cycle)}", "days")
        return duty.day - 1
    allowed = pricer.problem.allowed[draft.stops]
    visited = [day for day, trips in enumerate(days) if any(np.isin(each.stops, draft.stops).any() for each in trips)]

    def drawbacks(day: int) -> tuple[int, int, int, float]:
        apart = min((min((day - other) % cycle, (other - day) % cycle) for other in visited), default=0)
        return np.count_nonzero(allowed >> day & 1 == 0), -apart, len(days[day]), loads[day]

    return min(range(cycle), key=drawbacks)


def _joined(van: GivenVan, vans: list[GivenVan], pricer: ShiftPricer) -> Iterator[tuple[tuple, int, GivenVan]]:
    """The ways in which an unnamed van's routes could be added to another's: on its free days, or as further trips."""
    kinds = pricer.problem.fleet.kinds
    hosts = [
        (sum(len(draft.stops) for trips in host.days for draft in trips), index)
        for index, host in enumerate(vans)
        if van.name.startswith(UNNAMED)
        and host.name.startswith(UNNAMED)
        and all(len(own) + len(more) <= kinds[host.kind].trips for own, more in zip(host.days, van.days))
    ]
    for _, index in sorted(hosts)[:_VANS_TRIED]:
        host = vans[index]
        faults, cost = _score(host, pricer)
        for one, other in ((host, van), (van, host)):
            both = host._replace(days=tuple(first + then for first, then in zip(one.days, other.days)))
            more_faults, more_cost = _score(both, pricer)
            yield (more_faults - faults, more_cost - cost), index, both


def _score(van: GivenVan, pricer: ShiftPricer) -> tuple[int, float]:
    routes = pricer.van_routes(van.van)
    return sum(len(route.problems) for route in routes), sum(route.cost for route in routes)
