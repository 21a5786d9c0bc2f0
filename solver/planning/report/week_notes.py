"""What the planner should know of a week: uneven days, and visits that are not as a new plan would make them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ...findings import Finding
from ...language import later, tr
from ...model.inputs import City
from ...model.results import Route
from ...routing.patterns import patterns_of
from ...routing.problem import Problem

_EVEN_DAYS_WITHIN = 0.1


def week_notes(routes: Sequence[Route], problem: Problem, city: City) -> list[Finding]:
    if problem.settings.days:
        return [*_uneven_days(routes, problem.cycle), *_odd_visits(routes, problem)]
    message = tr(
        "The city's visits and days were not used. To plan a week, give the days in the cycle (Settings.days)."
    )
    return [] if city.visits is None and city.days is None else [Finding("no_cycle", message, "days", (("days", 5),))]


def _uneven_days(routes: Sequence[Route], cycle: int) -> list[Finding]:
    """A warning if the days' loads differ by over a tenth of their mean, and by more than two stops."""
    loads = np.bincount([route.day - 1 for route in routes], [route.load for route in routes], cycle)
    a_stop = loads.sum() / max(sum(len(route.stops) for route in routes), 1)
    if np.ptp(loads) <= max(_EVEN_DAYS_WITHIN * loads.mean(), 2 * a_stop):
        return []
    message = tr(
        "The days are uneven: their loads run from {least:,.0f} to {most:,.0f}.", least=loads.min(), most=loads.max()
    )
    return [Finding("uneven_days", message, "days")]


def _odd_visits(routes: Sequence[Route], problem: Problem) -> list[Finding]:
    """Warnings for retailers with more than one driver, with days that are not spread out, or with too many visits."""
    routes_at = defaultdict(list)
    for route in routes:
        for stop in route.stops.tolist():
            routes_at[stop].append(route)
    drivers, bunched, surplus = [], [], []
    for stop, own in ((stop, own) for stop, own in routes_at.items() if len(own) > 1):
        days = sum({1 << route.day - 1 for route in own})
        if len({route.vehicle for route in own}) > 1:
            drivers.append(stop)
        if len(own) > problem.visits[stop]:
            surplus.append(stop)
        if len(own) == problem.visits[stop] and days not in patterns_of(
            len(own), int(problem.allowed[stop]), problem.cycle
        ):
            bunched.append(stop)
    found = (
        (drivers, "several_drivers", later("Retailers with more than one driver: {count}.")),
        (bunched, "visits_bunched", later("Retailers whose visits are not evenly spaced: {count}.")),
        (surplus, "visits_surplus", later("Retailers that are visited more often than they ask: {count}.")),
    )
    return [
        Finding(code, tr(text, count=len(stops)), "days", retailers=tuple(stops))
        for stops, code, text in found
        if stops
    ]
