"""Checks the caller's routes, and brings them into our numbering."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np

from ...findings import InputError
from ...language import tr
from ...model.given_route import GivenRoute
from ...model.results import Plan
from ...routing.problem import Problem
from ..city.divided_city import DividedCity


def in_our_numbering(routes: Sequence[GivenRoute], divided: DividedCity, problem: Problem) -> list[GivenRoute]:
    """The routes by our indexes, without the retailers that no way leads to.

    A plain problem has no vehicles, days or trips to name, so what the routes say of those is dropped.
    """
    to_sorted, listed = divided.order.to_sorted, [stop for route in routes for stop in route.stops]
    # In a cycle of days, a retailer is on a route for each of its visits.
    lists = [route.stops for route in routes] if problem.cycle > 1 else [listed]
    if any(len(set(each)) < len(each) for each in lists) or not all(0 <= stop < len(to_sorted) for stop in listed):
        raise InputError("bad_routes", tr("Routes must name each retailer once at most, by its index."), "routes")
    for route in (route for route in routes if route.depot not in (None, *range(len(divided.city.depots)))):
        message = tr("Route {route} starts at depot {depot}, and there is none.", route=route.name, depot=route.depot)
        raise InputError("bad_routes", message, "depots")

    def ours(stops: Collection[int]) -> list[int]:
        return to_sorted[np.array(list(stops), dtype=np.int64)].tolist()

    found = [route._replace(stops=ours(route.stops), to_place=ours(route.to_place)) for route in routes]
    if not problem.is_scheduled:
        found = [route._replace(vehicle="", type="", day=0, trip=0) for route in found]
    is_reached = np.ones(problem.size, dtype=bool)
    is_reached[list(problem.travel.unreachable)] = False
    return with_only(found, is_reached)


def with_only(routes: Sequence[GivenRoute], is_kept: np.ndarray) -> list[GivenRoute]:
    """The routes with only these retailers, and without those that this leaves empty."""
    kept = is_kept.tolist()
    found = (route._replace(stops=[stop for stop in route.stops if kept[stop]]) for route in routes)
    return [route for route in found if route.stops]


def as_given(plan: Plan) -> list[GivenRoute]:
    """A plan's routes, with all that makes them what they are."""
    return [
        GivenRoute(each.name, each.stops.tolist(), each.vehicle, each.type, each.day, each.trip, each.depot)
        for each in plan.routes
    ]
