"""What the planner should know of the way that the routes are driven: ferries, long walks, and a flat speed."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...findings import Finding, first_few
from ...language import tr
from ...model.results import Route
from ...routing.problem import Problem

LONG_WALK_M = 100.0


def road_notes(routes: Sequence[Route], problem: Problem) -> list[Finding]:
    return [*_ferries(routes), *_long_walks(routes, max(LONG_WALK_M, problem.settings.walk)), *_flat_speed(problem)]


def _ferries(routes: Sequence[Route]) -> list[Finding]:
    names = [route.name for route in routes if route.ferries]
    message = tr(
        "Routes that take a ferry: {routes}. The wait for it is not counted; see its timetable.",
        routes=first_few(names),
    )
    return [Finding("ferry", message, "roads")] if names else []


def _long_walks(routes: Sequence[Route], long: float) -> list[Finding]:
    stops = [stop for route in routes for stop in route.stops[route.walks > long + 0.5].tolist()]
    if not stops:
        return []
    route = max(routes, key=lambda route: route.walks.max())
    message = tr(
        "Stops with a walk of over {long:,.0f} m from the van: {count}. The longest is {metres:,.0f} m, to stop {seq} "
        "of route {route}. The stops' field walk_m has them all.",
        long=long,
        count=len(stops),
        metres=route.walks.max(),
        seq=int(np.argmax(route.walks)) + 1,
        route=route.name,
    )
    return [Finding("long_walk", message, "road_reach", retailers=tuple(set(stops)))]


def _flat_speed(problem: Problem) -> list[Finding]:
    if not (problem.travel.ignores_classes and problem.is_timed):
        return []
    message = tr(
        "The hours take every road at {speed:g} km/h, though the roads have classes. For times that a driver can keep, "
        "set “Speeds” to “By road” (--speeds road).",
        speed=problem.settings.speed,
    )
    return [Finding("flat_speed", message, "speeds", (("speeds", "road"),))]
