"""Draws and prices routes that we did not plan, for vehicles that are all alike."""

from __future__ import annotations

from collections.abc import Collection

from ...cache import digest
from ...dividing.regions.pockets import pocket_warning
from ...findings import Finding
from ...language import tr
from ...model.results import Route
from ...price.routes import from_best_depot
from ...problem.data import ProblemData
from ...problem.draft import DraftRoute
from ...progress import Progress
from ..city.divided_city import DividedCity
from ..city.given_routes import GivenRoutes, drafts_of, in_its_region, sequenced
from ..city.prepare import problem_data, travel_key
from ..finish import PlanWithNotes, finish
from ..unserved import find_unserved


def price_one_kind(
    divided: DividedCity, progress: Progress, given: GivenRoutes, unordered: Collection[str]
) -> PlanWithNotes:
    """The given routes as a plan, with the limits that they break. Those named as `unordered` are sequenced first."""
    data = problem_data(divided, progress.part(0, 0.05))
    drafts = drafts_of(given, divided, data.travel.unreachable)
    routes = []
    for index, draft in enumerate(drafts):
        progress.report(0.05 + 0.95 * index / len(drafts), tr("Pricing the routes"))
        is_in_order = draft.name not in unordered
        routes.append(in_its_region(_priced(draft, is_in_order, divided, data, progress), divided))

    reasons = find_unserved(data, divided.division.region_of)
    no_route = Finding("no_route", tr("It is on no route."))
    on_a_route = {stop for draft in drafts for stop in draft.stops.tolist()}
    unserved = {stop: reasons.get(stop, no_route) for stop in range(len(data.demand)) if stop not in on_a_route}
    served = {route.region for route in routes}
    served_regions = [region for region in divided.division.regions if region.number in served]
    return finish(divided, data, routes, unserved, pocket_warning(served_regions, data.settings))


def _priced(draft: DraftRoute, is_in_order: bool, divided: DividedCity, data: ProblemData, progress: Progress) -> Route:
    """The priced route, from the cache if it can be: an edit by hand leaves most routes as they were."""

    def compute() -> Route:
        return from_best_depot(draft if is_in_order else sequenced(draft, data, progress), data)

    by_stop = draft.stops, data.demand[draft.stops], data.service[draft.stops]
    steps = data.step_rules and data.step_rules.local_key(draft.stops)
    key = digest(travel_key(divided), data.settings, steps, draft.name, is_in_order, *by_stop)
    return divided.cache.get("priced", key, compute, keep=5000)
