"""The last step of a plan or a pricing: add the routes up, in the caller's numbering."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..findings import Finding
from ..geometry.polyline import norm
from ..language import tr
from ..model.inputs import City
from ..model.results import Plan, Route
from ..price.road_notes import road_notes
from ..price.totals import total
from ..problem.data import ProblemData
from ..problem.steps import step_legs
from .city.divided_city import DividedCity
from .city.halts import with_every_order

_FAR_DEPOT_M = 100_000


class PlanWithNotes(NamedTuple):
    """A plan, and facts for the summary about how it was made."""

    plan: Plan
    notes: dict[str, Any]


def finish(
    divided: DividedCity,
    data: ProblemData,
    routes: Sequence[Route],
    unserved: dict[int, Finding],
    warnings: Sequence[Finding] = (),
    **notes: Any,
) -> PlanWithNotes:
    """The plan of these routes, with its totals and all its warnings."""
    to_given = divided.order.to_given
    served = np.concatenate([np.empty(0, dtype=np.int64), *(route.stops for route in routes)])
    notes["routes_undivided"] = data.fewest_routes(served)
    if data.travel.road_joins:
        notes["road_joins"] = data.travel.road_joins
    region_of, routes = divided.division.region_of, with_every_order(routes, divided)
    if divided.leader_of is not None:
        unserved = {
            stop: unserved[leader] for stop, leader in enumerate(divided.leader_of.tolist()) if leader in unserved
        }
    routes = [replace(each, walks=_walks(each, divided)) for each in routes]
    routes = [replace(each, stops=to_given[each.stops], steps=len(step_legs(region_of, each.stops))) for each in routes]
    reasons = {int(to_given[stop]): reason for stop, reason in unserved.items()}
    warnings = [*data.travel.warnings, *warnings, *road_notes(routes, data)]
    warnings += _far_depot(divided.city) + _unused_week(divided)
    return PlanWithNotes(total(divided.given_division, routes, reasons, divided.settings, warnings), notes)


def _walks(route: Route, divided: DividedCity) -> np.ndarray:
    """The metres from the van to each door. A customer's further orders are carried with the first."""
    walks = norm(divided.city.retailers[route.stops] - route.path[route.visits])
    if divided.leader_of is not None:
        walks[1:] *= np.diff(divided.leader_of[route.stops]) != 0
    return walks


def _far_depot(city: City) -> list[Finding]:
    gap = min(norm(city.retailers - depot).min() for depot in city.depots)
    message = tr("The depot is {km:,.0f} km from the nearest retailer. Check its coordinates.", km=gap / 1000)
    return [Finding("depot_far", message, "depot")] if gap > _FAR_DEPOT_M else []


def _unused_week(divided: DividedCity) -> list[Finding]:
    """A warning for a city with visits or days but no cycle, in which everyone is served once, on the one day."""
    if divided.settings.days or (divided.city.visits is None and divided.city.days is None):
        return []
    message = tr(
        "The city's visits and days were not used. To plan a week, give the days in the cycle (Settings.days)."
    )
    return [Finding("no_cycle", message, "days", (("days", 5),))]
