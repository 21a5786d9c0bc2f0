"""Finds the vehicles, days and depots of given routes, as far as the caller has not said."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...findings import InputError
from ...geometry.network import components
from ...model.given_route import GivenRoute
from ...routing.depots import at_best_depot, faults_and_cost
from ...routing.problem import Problem, unknown_day
from ...routing.vehicle_day import Cycle, Trip, VehicleDay, VehicleId, days_of, stops_of

_HOSTS_TRIED = 4
# A vehicle that is not there weighs as much as this many broken limits.
_NO_VEHICLE = 100


class _Work(NamedTuple):
    """One vehicle's given routes, with a cycle for each pool that could do them."""

    options: list[Cycle]
    may_be_joined: bool

    @property
    def is_settled(self) -> bool:
        return len(self.options) == 1 and not self.may_be_joined


def vehicle_days(
    problem: Problem, routes: Sequence[GivenRoute], as_they_stand: bool = True, taken: Sequence[VehicleDay] = ()
) -> list[VehicleDay]:
    """The routes as the days of vehicles that are not `taken`. One that is not named goes where it suits best.

    Routes that are taken `as_they_stand` keep their vehicle's label, even if the fleet has no such vehicle, or too few.
    Others are only a guide to a new plan: the work of a vehicle that has gone is another's, under that one's label.
    """
    fleet, taken_ids = problem.fleet, {day.vehicle for day in taken}
    known = fleet.roster.find({route.vehicle or route.name for route in routes}) if problem.is_scheduled else {}
    # A route that is called like a vehicle is that vehicle's.
    routes = [each._replace(vehicle=each.name) if each.name in known and not each.vehicle else each for each in routes]
    day_loads, works = np.zeros(problem.cycle), []
    for own in _by_vehicle(routes, known, problem.cycle > 1):
        vehicles = _candidates(problem, own[0], known.get(own[0].vehicle), as_they_stand, taken_ids)
        working = np.bitwise_or.reduce([fleet.types[fleet.types_in(pool)[0]].days for pool in vehicles])
        trips = _trips_by_day(problem, own, working, day_loads)
        options = [_on_vehicle(problem, vehicle, pool, trips, own) for pool, vehicle in vehicles.items()]
        works.append(_Work(options, problem.shares_vehicles and not own[0].vehicle))
    if problem.has_a_vehicle_a_route:
        return fleet.assigned(days_of(work.options[0] for work in works), taken_ids)
    return fleet.assigned(days_of(_chosen(problem, works, fleet.stock - fleet.taken_by(taken))), taken_ids)


def _by_vehicle(routes: Sequence[GivenRoute], known: dict[str, VehicleId], is_a_week: bool) -> list[list[GivenRoute]]:
    """The routes of each vehicle: those that name it, or that name none and serve the same retailer."""
    first_with: dict[object, int] = {}
    links = []
    for index, route in enumerate(routes):
        shared = route.stops if is_a_week else ()
        for key in [known.get(route.vehicle, route.vehicle)] if route.vehicle else shared:
            links.append((index, first_with.setdefault(key, index)))
    groups: dict[int, list[GivenRoute]] = {}
    for route, group in zip(routes, components(len(routes), *np.array(links, dtype=np.int64).reshape(-1, 2).T)):
        groups.setdefault(group, []).append(route)
    return list(groups.values())


def _candidates(
    problem: Problem, route: GivenRoute, known: VehicleId | None, as_it_stands: bool, taken: Collection[VehicleId]
) -> dict[int, VehicleId]:
    """The pools that a route's vehicle may be of, each with its id there."""
    fleet = problem.fleet
    if known is not None and fleet.roster.exists(known) and known not in taken:
        return {fleet.pool_of_row[known.row]: known}
    rows = [index for index, row in enumerate(fleet.rows) if route.type and row.name == route.type]
    rows = rows if known is None else [known.row]
    if as_it_stands and rows:
        return {fleet.pool_of_row[row]: VehicleId.stand_in(row, route.vehicle) for row in reversed(rows)}
    # A label whose type has left the table would only mislead.
    is_callers_own = known is None and (bool(rows) or not route.type)
    label = route.vehicle if is_callers_own and (as_it_stands or fleet.roster.takes_any_label) else ""
    return {pool: VehicleId.stand_in(label=label) for pool in range(len(fleet.stock))}


def _trips_by_day(
    problem: Problem, routes: Sequence[GivenRoute], working: int, day_loads: np.ndarray
) -> list[list[Trip]]:
    """One vehicle's trips on each day, if it has these `working` days. Its stops are added to the `day_loads`."""
    days: list[list[Trip]] = [[] for _ in range(problem.cycle)]
    for route in sorted(routes, key=lambda each: (each.day == 0, each.trip)):
        day = _day_of(problem, route, working, days, day_loads)
        days[day].append(Trip(np.array(route.stops, dtype=np.int64), route.name))
        day_loads[day] += len(route.stops)
    return days


def _day_of(problem: Problem, route: GivenRoute, working: int, days: list[list[Trip]], loads: np.ndarray) -> int:
    """A route's day, from 0: the one given, or else one that is allowed, far from its retailers' others, and free."""
    cycle = len(days)
    if route.day and problem.settings.days:
        if not 0 < route.day <= cycle:
            raise InputError("bad_days", f"{route.name}: {unknown_day(str(route.day), cycle)}", "days")
        return route.day - 1
    allowed = problem.allowed[list(route.stops)] & working
    visited = [day for day, trips in enumerate(days) if any(np.isin(each.stops, route.stops).any() for each in trips)]

    def drawbacks(day: int) -> tuple[int, int, int, float]:
        apart = min((min((day - other) % cycle, (other - day) % cycle) for other in visited), default=0)
        return np.count_nonzero(allowed >> day & 1 == 0), -apart, len(days[day]), loads[day]

    return min(range(cycle), key=drawbacks)


def _on_vehicle(
    problem: Problem, vehicle: VehicleId, pool: int, trips: list[list[Trip]], routes: Sequence[GivenRoute]
) -> Cycle:
    """The trips on a vehicle of this pool: from their own depot if it may work there, and else from its best."""
    types, depots = problem.fleet.types_in(pool), [route.depot for route in routes if route.depot is not None]
    at_own_depot = [each for each in types if depots and problem.fleet.types[each].depot == depots[0]]

    def cycle_of(days: Sequence[Sequence[Trip]]) -> Cycle:
        cycle = [
            VehicleDay(vehicle, day, (at_own_depot or types)[0], tuple(own)) for day, own in enumerate(days) if own
        ]
        return cycle if at_own_depot else at_best_depot(problem, cycle)

    def due(trip: Trip) -> int:
        return min(windows[-1][1] for windows in problem.windows[trip.stops])

    if max(map(len, trips)) == 1 or any(route.trip for route in routes):
        return cycle_of(trips)
    # Trips without numbers keep the order that they came in, unless that of their windows breaks less.
    orders = cycle_of(trips), cycle_of([sorted(own, key=due) for own in trips])
    return min(orders, key=lambda cycle: faults_and_cost(problem, cycle)[0])


def _chosen(problem: Problem, works: Sequence[_Work], stock: np.ndarray) -> list[Cycle]:
    """For each work the cycle that breaks the fewest limits and then costs least. The hardest work chooses first."""

    def hardness(work: _Work) -> tuple:
        if work.is_settled:
            return (0, not work.options[0][0].vehicle.is_chosen)
        scores = [faults_and_cost(problem, cycle) for cycle in work.options]
        return 1, sum(faults == 0 for faults, _ in scores), -min(scores)[1]

    def pool_of(cycle: Cycle) -> int:
        return problem.fleet.types[cycle[0].type].pool

    cycles: list[Cycle] = []
    hosts: list[int] = []
    left = stock.copy()
    for work in sorted(works, key=hardness):
        place, cycle = len(cycles), work.options[0]
        if not work.is_settled:
            offers = list(_joined(problem, cycle, cycles, hosts)) if work.may_be_joined else []
            for option in work.options:
                faults, cost = faults_and_cost(problem, option)
                offers.append((faults + _NO_VEHICLE * (left[pool_of(option)] <= 0), cost, place, option))
            _, _, place, cycle = min(offers, key=lambda offer: offer[:2])
        if place == len(cycles):
            left[pool_of(cycle)] -= 1
            hosts += [place] * work.may_be_joined
        cycles[place : place + 1] = [cycle]
    return cycles


def _joined(
    problem: Problem, work: Cycle, cycles: Sequence[Cycle], hosts: Sequence[int]
) -> Iterator[tuple[int, float, int, Cycle]]:
    """The ways to add some work to a host's, on free days or as further trips: each with what it adds, and the host."""

    def together(host: Cycle, first: Cycle, second: Cycle) -> Cycle:
        trips: dict[int, tuple[Trip, ...]] = {}
        for day in (*first, *second):
            trips[day.day] = trips.get(day.day, ()) + day.trips
        return [host[0]._replace(day=day, trips=trips[day]) for day in sorted(trips)]

    def has_room(host: Cycle) -> bool:
        return all(len(day.trips) <= problem.fleet.types[day.type].trips for day in together(host, host, work))

    lightest = sorted((len(stops_of(cycles[place])), place) for place in hosts if has_room(cycles[place]))
    for _, place in lightest[:_HOSTS_TRIED]:
        host = cycles[place]
        faults, cost = faults_and_cost(problem, host)
        for both in (together(host, host, work), together(host, work, host)):
            more_faults, more_cost = faults_and_cost(problem, both)
            yield more_faults - faults, round(more_cost - cost, 6), place, both
