"""Adds routes up to a plan."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..findings import Finding, first_few
from ..language import later, tr
from ..model.results import Division, Plan, Route
from ..model.settings import Settings

_PROBLEMS = {
    "overload": later("Routes that carry more than the capacity: {routes}."),
    "too_many_stops": later("Routes with more stops than allowed: {routes}."),
    "too_long": later("Routes that outlast the shift: {routes}."),
    "late": later("Routes that are late: {routes}."),
    "no_skill": later("Routes whose vehicle lacks a skill that a retailer needs: {routes}."),
    "too_many_trips": later("Routes that are a trip too many for their vehicle: {routes}."),
    "no_vehicle": later("Routes for which no vehicle is left: {routes}."),
    "wrong_day": later("Routes that serve a retailer on a day that it does not allow: {routes}."),
    "straddles": later("Routes with stops on both sides of a must-divide line: {routes}."),
    "no_crossing": later(
        "Routes that go straight over a barrier with no known crossing and no way round: {routes}. "
        "Give crossings or roads for their true length."
    ),
}


def unevenness(routes: Sequence[Route], measure: str | None, demand: np.ndarray) -> list[Finding]:
    """A warning for the regions whose routes differ by over a tenth of their mean, and by more than one stop."""
    uneven = []
    for region in sorted({route.region for route in routes}) if measure else ():
        mine = [route for route in routes if route.region == region]
        values, one_stop = {
            "stops": ([len(route.stops) for route in mine], 1),
            "load": ([route.load for route in mine], max(demand[route.stops].max() for route in mine)),
            "time": ([route.hours for route in mine], max(route.hours / len(route.stops) for route in mine) / 2),
        }[str(measure)]
        if np.ptp(values) > max(0.1 * np.mean(values), one_stop):
            uneven.append(str(region))
    message = tr(
        "The limits or the distances leave the work uneven in these regions: {regions}.", regions=", ".join(uneven)
    )
    return [Finding("uneven", message, "even")] if uneven else []


def saving(dearer: Sequence[Route], cheaper: Sequence[Route]) -> dict[str, float]:
    """How many routes fewer the second plan has, and how much less it costs."""
    cost = sum(route.cost for route in dearer) - sum(route.cost for route in cheaper)
    return {"routes": len(dearer) - len(cheaper), "total_cost": cost}


def total(
    division: Division,
    routes: Sequence[Route],
    unserved: dict[int, Finding],
    settings: Settings,
    warnings: Sequence[Finding],
) -> Plan:
    """The plan of these routes, with a warning for each kind of limit that they break."""
    # Which pockets cost a vehicle is known only from the routes, so the caller's warnings speak of that.
    found = [*(each for each in division.warnings if each.code != "pockets"), *warnings]
    for code, template in _PROBLEMS.items():
        names = [_with_excess(route, code) for route in routes if code in route.problems]
        if names:
            found.append(Finding(code, tr(template, routes=first_few(names))))
    km, spread_km = sum(route.km for route in routes), sum(route.spread_km for route in routes)
    return Plan(
        division,
        tuple(routes),
        dict(sorted(unserved.items())),
        km,
        spread_km,
        sum(route.travel_cost for route in routes),
        sum(route.fixed_cost for route in routes),
        settings.spread_cost * spread_km,
        tuple(found),
        sum(route.time_cost for route in routes),
    )


def excess_text(route: Route, *names: str) -> str:
    """By how much a route breaks the limits of these names, or all of them."""
    parts = []
    for name, amount in ((name, amount) for name, amount in route.excess.items() if name in (names or route.excess)):
        if name in ("late", "shift"):
            template = later("{minutes:,} min late") if name == "late" else later("{minutes:,} min over the shift")
            parts.append(tr(template, minutes=math.ceil(amount * 60 - 1e-6)))
        elif name == "stops":
            parts.append(tr("{count:,.0f} stops too many", count=amount))
        else:
            parts.append(tr("{amount:,.6g} too much", amount=amount) + ("" if name == "demand" else f": {name}"))
    return "; ".join(parts)


def _with_excess(route: Route, problem: str) -> str:
    limits = {"too_many_stops": ["stops"], "too_long": ["shift"], "late": ["late"]}
    limits["overload"] = [name for name in route.excess if name not in ("stops", "shift", "late")]
    return f"{route.name} ({excess_text(route, *limits[problem])})" if problem in limits else route.name
