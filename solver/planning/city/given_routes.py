"""Routes that the caller brings: to be priced, locked, or kept with little change."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...engine import PLAIN
from ...findings import InputError
from ...language import tr
from ...model.results import Route
from ...price.routes import from_best_depot, straddles
from ...problem.data import ProblemData
from ...problem.draft import DraftRoute
from ...problem.region import RegionProblem
from ...problem.steps import home_region
from ...progress import Progress
from .divided_city import DividedCity

# Each route's name, with its retailers as the caller numbers them.
GivenRoutes = Mapping[str, Sequence[int]]


def drafts_of(routes: GivenRoutes, divided: DividedCity, left_out: Collection[int] = ()) -> list[DraftRoute]:
    """The routes in our numbering, without the retailers `left_out`, and without routes that this leaves empty."""
    to_sorted = divided.order.to_sorted
    listed = [stop for stops in routes.values() for stop in stops]
    # In a cycle of days, a retailer is on a route for each of its visits.
    lists = list(routes.values()) if (divided.settings.days or 1) > 1 else [listed]
    if any(len(set(each)) < len(each) for each in lists) or not all(0 <= stop < len(to_sorted) for stop in listed):
        raise InputError("bad_routes", tr("Routes must name each retailer once at most, by its index."), "routes")
    is_left_out = ~divided.is_halt
    is_left_out[list(left_out)] = True
    drafts = []
    for name, given in routes.items():
        stops = to_sorted[np.array(given, dtype=np.int64)]
        drafts.append(DraftRoute(stops[~is_left_out[stops]], 0, str(name)))
    return [draft for draft in drafts if len(draft.stops)]


def locked_routes(locked: GivenRoutes, divided: DividedCity, data: ProblemData) -> list[Route]:
    """The routes that must not change, drawn and priced."""
    drafts = drafts_of(locked, divided, data.travel.unreachable)
    return [in_its_region(from_best_depot(draft, data), divided) for draft in drafts]


def sequenced(draft: DraftRoute, data: ProblemData, progress: Progress) -> DraftRoute:
    """The route with its stops in a good order, whatever order they came in."""
    stops = np.sort(draft.stops)
    return RegionProblem(stops, data, PLAIN, progress).sequenced([draft._replace(stops=stops)])[0]


def in_its_region(route: Route, divided: DividedCity) -> Route:
    """The route in the region with most of its stops, and flagged if it straddles a barrier."""
    regions = divided.division.region_of[route.stops]
    problems = route.problems
    # Where steps are allowed, pricing has flagged the forbidden ones.
    if divided.settings.cross_to_save is None and (regions != regions[0]).any():
        walls = divided.survey.grading.walls(divided.settings.max_detour)
        if straddles(divided.survey.points[route.stops], divided.faces[regions], walls):
            problems += ("straddles",)
    return replace(route, region=home_region(divided.division.region_of, route.stops), problems=problems)
