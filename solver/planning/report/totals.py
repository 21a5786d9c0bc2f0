"""Adds routes up to a plan."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...findings import Finding
from ...language import tr
from ...model.results import Division, Plan, Route
from ...model.settings import Settings
from ...routing.violations import violation_warnings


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
    found = [*(each for each in division.warnings if each.code != "pockets"), *warnings, *violation_warnings(routes)]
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
