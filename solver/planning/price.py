"""Draws and prices routes that we did not plan: today's, or those that were edited by hand."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np

from ..dividing.regions.pockets import pocket_warning
from ..language import tr
from ..model.given_route import GivenRoute
from ..model.results import Route
from ..progress import Progress
from ..routing.evaluation import evaluate
from ..routing.problem import Problem
from .city.divided_city import DividedCity
from .city.halts import Halts
from .city.prepare import problem_of
from .given.ordering import in_order, shortest
from .given.routes import as_given, in_our_numbering, with_only
from .given.vehicles import vehicle_days
from .report.finish import PlanWithNotes, finish


def price_routes(divided: DividedCity, progress: Progress, routes: Sequence[GivenRoute]) -> PlanWithNotes:
    """The given routes as a plan, with the limits that they break."""
    orders = problem_of(divided, progress.part(0, 0.05))
    priced = _priced(divided, orders, routes, (), progress.part(0.05, 1))
    if divided.city.customers is None:
        return priced
    if any(route.to_place for route in routes):
        # An order may have come to lie beside another of its customer's.
        return price_routes(divided, progress.part(1, 1), as_given(priced.plan))
    # Orders in one halt must wait for a time that suits them all. If that makes a route late, two calls may do better.
    late = [route for route in priced.plan.routes if {"late", "too_long"}.intersection(route.problems)]
    if not late:
        return priced
    # The wait may be on an earlier trip of the same vehicle.
    days = {(route.vehicle or route.name, route.day) for route in late}
    stops = [route.stops for route in priced.plan.routes if (route.vehicle or route.name, route.day) in days]
    alone = set(divided.order.to_sorted[np.concatenate(stops)].tolist())
    apart = _priced(divided, orders, as_given(priced.plan), alone, progress.part(1, 1))
    return min(priced, apart, key=lambda each: sum(len(route.violations) for route in each.plan.routes))


def _priced(
    divided: DividedCity, orders: Problem, given: Sequence[GivenRoute], alone: Collection[int], progress: Progress
) -> PlanWithNotes:
    routes = in_our_numbering(given, divided, orders)
    halts = Halts.of(orders, divided, routes, alone)
    problem, routes = halts.problem, with_only(routes, halts.is_leader)
    for index, route in enumerate(routes):
        progress.report(0.5 * index / len(routes), tr("Pricing the routes"))
        routes[index] = route if route.is_in_order else shortest(problem, route, progress)
    by_name, days = {route.name: route for route in routes}, vehicle_days(problem, routes)
    found: dict[str, Route] = {}
    for index, day in enumerate(days):
        progress.report(0.5 + 0.5 * index / len(days), tr("Pricing the routes"))
        days[index] = in_order(problem, day, by_name, progress)
        found.update((route.name, route) for route in evaluate(problem, days[index]).routes)
    numbers = {route.region for route in found.values() if problem.has_a_vehicle_a_route}
    pockets = pocket_warning([each for each in divided.division.regions if each.number in numbers], divided.settings)
    return finish(divided, halts, days, [found[name] for name in by_name], pockets, progress)
