"""The locked vehicles' days. They stay as they are, but may take back a retailer that returns to them."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np

from ...findings import InputError, first_few
from ...language import tr
from ...model.given_route import GivenRoute
from ...progress import Progress
from ...routing.depots import faults_and_cost
from ...routing.problem import Problem
from ...routing.reasons import out_of_bounds
from ...routing.vehicle_day import Cycle, Trip, VehicleDay, cycles_of, days_of, stops_of
from .ordering import in_order, placed, shortest
from .vehicles import vehicle_days


def routes_named(names: Collection[str], routes: Sequence[GivenRoute], setting: str) -> list[GivenRoute]:
    """The routes that have one of these names, or whose vehicle has; with all the others of their vehicles."""
    wanted = set(map(str, names))
    if unknown := wanted.difference(*((route.name, route.vehicle) for route in routes)):
        message = tr(
            "“{name}” cannot be locked: it is no route or vehicle of the routes that were given ({routes}).",
            name=min(unknown),
            routes=first_few([route.name for route in routes]) or "0",
        )
        raise InputError("bad_routes", message, setting)
    wanted |= {route.vehicle for route in routes if route.name in wanted and route.vehicle}
    return [route for route in routes if route.name in wanted or route.vehicle in wanted]


def locked_days(
    problem: Problem, locked: Sequence[GivenRoute], returning: Sequence[GivenRoute], progress: Progress
) -> list[VehicleDay]:
    """The locked routes as days. A route of the same name among the `returning` has retailers for it to take back.

    Where the settings allow it, each is taken back if it gets all its visits, and no limit is broken.
    """
    routes = {route.name: route if route.is_in_order else shortest(problem, route, progress) for route in locked}
    days = [in_order(problem, day, routes, progress) for day in vehicle_days(problem, list(routes.values()))]
    if not problem.settings.take_returning:
        return days
    is_free = np.ones(problem.size, dtype=bool)
    is_free[[*stops_of(days), *out_of_bounds(problem)]] = False
    names_of: dict[int, set[str]] = {}
    for route in returning:
        for stop in route.stops:
            names_of.setdefault(stop, set()).add(route.name)
    cycles = cycles_of(days)
    for stop in sorted(filter(is_free.__getitem__, names_of), key=lambda stop: (-problem.level[stop], stop)):
        for index, cycle in enumerate(cycles):
            if found := _taking(problem, cycle, stop, names_of[stop], progress):
                cycles[index] = found
                break
    return days_of(cycles)


def _taking(problem: Problem, cycle: Cycle, stop: int, names: set[str], progress: Progress) -> Cycle:
    """The vehicle's work with the retailer on its routes of these names; none if that will not do."""
    trips = {
        place: index for place, day in enumerate(cycle) for index, trip in enumerate(day.trips) if trip.name in names
    }
    if len(trips) != problem.visits[stop]:
        return []
    found = list(cycle)
    for place, index in trips.items():
        day, trip = cycle[place], cycle[place].trips[index]
        longer = Trip(np.append(trip.stops, stop), trip.name)
        day = day._replace(trips=(*day.trips[:index], longer, *day.trips[index + 1 :]))
        found[place] = placed(problem, day, index, [stop], progress)
    return [] if faults_and_cost(problem, [found[place] for place in trips])[0] else found
