"""From an order of stops to a drawn and priced route."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..geometry import polyline
from ..geometry.segments import Segments
from ..model.results import Route
from ..problem.data import ProblemData
from ..problem.draft import DraftRoute, spread
from ..problem.units import PER_HOUR

_A_MOMENT_H = 1e-9


def priced(draft: DraftRoute, data: ProblemData) -> Route:
    """The route drawn and priced, with the limits that it breaks. It has no region yet."""
    travel, prices = data.travel, data.settings
    way = travel.trace(travel.sites_of(draft.stops, draft.depot))
    service = data.service[draft.stops] / PER_HOUR
    arrivals = np.cumsum(way.hours + np.append(0.0, service))
    km, spread_km = polyline.length(way.path) / 1000, spread(travel.xy[draft.stops]) / 1000
    load, excess = round(float(data.given_demand[draft.stops].sum()), 9), {}
    if sum(data.demand[draft.stops].tolist()) > data.vehicle.capacity:
        excess["demand"] = load - (prices.capacity or 0.0)
    if len(draft.stops) > data.vehicle.most_stops:
        excess["stops"] = len(draft.stops) - data.vehicle.most_stops
    if (overtime := float(arrivals[-1]) - data.vehicle.most_time / PER_HOUR) > _A_MOMENT_H:
        excess["shift"] = overtime
    broken = {
        "overload": "demand" in excess,
        "too_many_stops": "stops" in excess,
        "too_long": "shift" in excess,
        "no_crossing": bool(way.trespasses),
        "straddles": data.step_rules is not None and bool(data.step_rules.forbidden_on(draft.stops, way)),
    }
    return Route(
        name=draft.name,
        region=0,
        depot=draft.depot,
        stops=draft.stops,
        path=way.path,
        visits=way.visits[1:-1],
        arrivals=arrivals[:-1],
        load=load,
        km=km,
        spread_km=spread_km,
        hours=float(arrivals[-1]),
        cost=prices.km_cost * km + prices.vehicle_cost + prices.spread_cost * spread_km,
        problems=tuple(code for code, is_broken in broken.items() if is_broken),
        ferries=len(way.by_ferry),
        travel_cost=prices.km_cost * km,
        fixed_cost=prices.vehicle_cost,
        excess=excess,
        capacity=prices.capacity or 0.0,
    )


def from_best_depot(draft: DraftRoute, data: ProblemData) -> Route:
    """The route priced from the nearest depot from which it fits the shift; failing that, from the quickest."""
    travel, depots = data.travel, [0]
    if len(travel.depots) > 1:
        ways = [travel.trace(np.array([draft.stops[-1], depot, draft.stops[0]])) for depot in travel.depots]
        depots = np.argsort([round(polyline.length(way.path), 3) for way in ways], kind="stable").tolist()
    tried = []
    for depot in depots:
        tried.append(priced(draft._replace(depot=depot), data))
        if "too_long" not in tried[-1].problems:
            break
    return min(tried, key=lambda route: route.hours)


def price_and_split_overlong(drafts: Sequence[DraftRoute], data: ProblemData) -> list[Route]:
    """The routes drawn and priced from their best depots. One of several stops that outlasts the shift is halved."""
    return [route for draft in drafts for route in _within_shift(draft, data)]


def _within_shift(draft: DraftRoute, data: ProblemData) -> list[Route]:
    """The priced route; or its halves, in the rare case that the way as drawn is slower than the table said."""
    route = from_best_depot(draft, data)
    if "too_long" not in route.problems or len(draft.stops) == 1:
        return [route]
    first, second = np.array_split(draft.stops, 2)
    halves = draft._replace(stops=first), draft._replace(stops=second, name="")
    return [route for half in halves for route in _within_shift(half, data)]


def straddles(xy: np.ndarray, face: np.ndarray, walls: Segments) -> bool:
    """Whether stops at `xy`, in these faces of the must-divide cut, lie on both sides of a must-divide line."""
    if (face == face[0]).all():
        return False
    one, other = np.triu_indices(len(xy), 1) if len(xy) <= 200 else (np.arange(len(xy) - 1), np.arange(1, len(xy)))
    apart = face[one] != face[other]
    crossed = np.bincount(walls.meetings(xy[one[apart]], xy[other[apart]]).query)
    return bool(crossed.any())
