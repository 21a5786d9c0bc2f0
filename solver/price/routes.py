"""From an order of stops to a drawn and priced route."""

from __future__ import annotations

import numpy as np

from ..district import Run, spread
from ..geometry import polyline
from ..geometry.segments import Segments
from ..results import Route
from ..terms import PER_HOUR, Terms
from ..travel.straight import Travel

_A_MOMENT_H = 1e-9


def priced(run: Run, travel: Travel, terms: Terms, demand: np.ndarray) -> Route:
    """The route has no region yet, and its stops are the sites of `travel`."""
    way, prices = travel.trace(travel.sites_of(run.stops, run.depot)), terms.settings
    service = terms.service[run.stops] / PER_HOUR
    arrivals = np.cumsum(way.hours + np.append(0.0, service))
    km, spread_km = polyline.length(way.path) / 1000, spread(travel.xy[run.stops]) / 1000
    broken = {
        "overload": sum(terms.demand[run.stops].tolist()) > terms.capacity,
        "too_many_stops": len(run.stops) > terms.most_stops,
        "too_long": arrivals[-1] > terms.most_time / PER_HOUR + _A_MOMENT_H,
        "no_crossing": way.trespasses,
    }
    return Route(
        name=run.name,
        region=0,
        depot=run.depot,
        stops=run.stops,
        path=way.path,
        visits=way.visits[1:-1],
        arrivals=arrivals[:-1],
        load=round(float(demand[run.stops].sum()), 9),
        km=km,
        spread_km=spread_km,
        hours=float(arrivals[-1]),
        cost=prices.km_cost * km + prices.vehicle_cost + prices.spread_cost * spread_km,
        problems=tuple(code for code, is_broken in broken.items() if is_broken),
    )


def from_best_depot(run: Run, travel: Travel, terms: Terms, demand: np.ndarray) -> Route:
    """Priced from the nearest depot from which it fits the shift; failing that, from the quickest."""
    depots = [0]
    if len(travel.depots) > 1:
        ways = [travel.trace(np.array([run.stops[-1], depot, run.stops[0]])) for depot in travel.depots]
        depots = np.argsort([round(polyline.length(way.path), 3) for way in ways], kind="stable").tolist()
    tried = []
    for depot in depots:
        tried.append(priced(run._replace(depot=depot), travel, terms, demand))
        if "too_long" not in tried[-1].problems:
            break
    return min(tried, key=lambda route: route.hours)


def within_shift(run: Run, travel: Travel, terms: Terms, demand: np.ndarray) -> list[Route]:
    """The priced route; or its halves, in the rare case that the way as drawn is slower than the table said."""
    route = from_best_depot(run, travel, terms, demand)
    if "too_long" not in route.problems or len(run.stops) == 1:
        return [route]
    first, second = np.array_split(run.stops, 2)
    halves = run._replace(stops=first), run._replace(stops=second, name="")
    return [route for half in halves for route in within_shift(half, travel, terms, demand)]


def straddles(xy: np.ndarray, face: np.ndarray, walls: Segments) -> bool:
    """Whether stops at `xy`, in these faces of the must-divide cut, lie on both sides of a must-divide line."""
    if (face == face[0]).all():
        return False
    one, other = np.triu_indices(len(xy), 1) if len(xy) <= 200 else (np.arange(len(xy) - 1), np.arange(1, len(xy)))
    apart = face[one] != face[other]
    crossed = np.bincount(walls.meetings(xy[one[apart]], xy[other[apart]]).query)
    return bool(crossed.any())
