"""Times and prices routes that we did not plan, with opening hours, a mixed fleet or a week."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence

import numpy as np

from ...findings import Finding
from ...language import tr
from ...model.results import Route
from ...progress import Progress
from ...schedule.patterns import patterns_of
from ...schedule.pricing import ShiftPricer
from ...schedule.problem import FleetProblem
from ..city.divided_city import DividedCity
from ..city.given_routes import GivenRoutes, drafts_of
from ..city.prepare import problem_data
from ..finish import PlanWithNotes, finish
from ..unserved import out_of_bounds
from .van_routes import Duties, routes_of, uneven_days, vans_of


def price_fleet(
    divided: DividedCity, progress: Progress, given: GivenRoutes, unordered: Collection[str], duties: Duties
) -> PlanWithNotes:
    """The given routes as a plan, with what is late or overloaded. Those named as `unordered` are sequenced first."""
    data = problem_data(divided, progress.part(0, 0.05))
    problem = FleetProblem.of(divided.city, data)
    pricer = ShiftPricer(problem)
    progress.report(0.1, tr("Pricing the routes"))
    drafts = drafts_of(given, divided, data.travel.unreachable)
    routes = routes_of(vans_of(drafts, duties, unordered, pricer, progress), [], pricer, divided)
    place = {draft.name: index for index, draft in enumerate(drafts)}
    routes.sort(key=lambda route: place[route.name])

    reasons, visits = out_of_bounds(data, divided.division.region_of), Counter[int]()
    for draft in drafts:
        visits.update(draft.stops.tolist())
    unserved = {}
    for stop in (stop for stop in np.flatnonzero(divided.is_halt).tolist() if visits[stop] < problem.visits[stop]):
        missing = tr(
            "Only {found} of its {visits} visits are on a route.", found=visits[stop], visits=problem.visits[stop]
        )
        finding = Finding("visits_missing", missing) if visits[stop] else Finding("no_route", tr("It is on no route."))
        unserved[stop] = reasons.get(stop, finding)
    warnings = uneven_days(routes, problem.cycle) + _odd_visits(routes, problem)
    if surplus := sum(count > problem.visits[stop] for stop, count in visits.items()):
        message = tr("Retailers that are visited more often than they ask: {count}.", count=surplus)
        warnings.append(Finding("visits_surplus", message, "days"))
    return finish(divided, data, routes, unserved, warnings, scheduled=True)


def _odd_visits(routes: Sequence[Route], problem: FleetProblem) -> list[Finding]:
    """Warnings for retailers with several visits that have more than one driver, or days that are not spread out."""
    routes_at = defaultdict(list)
    for route in routes:
        for stop in route.stops[problem.visits[route.stops] > 1].tolist():
            routes_at[stop].append(route)
    drivers = sum(len({route.vehicle for route in mine}) > 1 for mine in routes_at.values())
    bunched = sum(
        len(mine) == problem.visits[stop]
        and sum({1 << route.day - 1 for route in mine})
        not in patterns_of(len(mine), int(problem.allowed[stop]), problem.cycle)
        for stop, mine in routes_at.items()
    )
    found = []
    if drivers:
        found.append(
            Finding("several_drivers", tr("Retailers with more than one driver: {count}.", count=drivers), "days")
        )
    if bunched:
        message = tr("Retailers whose visits are not spread over the cycle: {count}.", count=bunched)
        found.append(Finding("visits_bunched", message, "days"))
    return found
