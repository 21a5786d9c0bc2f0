"""The warnings on stops that are reached by a street which lets deliveries in at some hours only."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from ...solver.findings import Finding, first_few
from ...solver.geometry import shapes
from ...solver.geometry.polyline import norm, stations
from ...solver.geometry.segments import Segments
from ...solver.language import tr
from ...solver.model.inputs import City
from ...solver.model.results import Plan, Route
from ...solver.model.settings import Settings, weekday_of
from ...solver.model.vehicle import size_of
from ...solver.model.week_hours import hours_in, windows_on
from ..read.road_access import FOR_LORRIES

_ON_THE_ROAD_M = 0.05
_SPAN = re.compile(r"(\d\d:\d\d) *- *(\d\d:\d\d)")


def delivery_hours_warnings(plan: Plan, city: City, settings: Settings, has_clock: bool) -> list[Finding]:
    """A warning on the stops that rely on such a street, and one on those that the plan reaches at other hours."""
    visits = list(_visits_by_timed_streets(plan, city))
    hours_of = {int(route.stops[place]): hours for route, place, hours in visits}
    message = tr(
        "Stops that are reached by a street that lets deliveries in only at some hours: {count}. The map gives these "
        "hours: {hours}. The plan does not keep to them, unless you make them the stops' delivery hours.",
        count=len(hours_of),
        hours=first_few([f"“{hours}”" for hours in sorted(set(hours_of.values()))]),
    )
    found = [Finding("delivery_hours", message, "roads", retailers=tuple(sorted(hours_of)))] if hours_of else []
    shut = {
        int(route.stops[place])
        for route, place, hours in visits
        if has_clock and _is_shut(route, place, hours, settings)
    }
    message = tr(
        "Stops that the plan reaches while their street lets no deliveries in: {count}. Give them the street's hours "
        "as their delivery hours, and plan again.",
        count=len(shut),
    )
    return [Finding("street_shut", message, "roads", retailers=tuple(sorted(shut))), *found] if shut else found


def _visits_by_timed_streets(plan: Plan, city: City) -> Iterator[tuple[Route, int, str]]:
    """Each route and place in it that such a street leads to, with the street's hours.

    The street is driven only to arrive or to leave, so each stretch is laid to the nearest stop on the way.
    """
    timed = [road for road in city.roads if road.hours]
    parts = [
        (road.hours, shapes.vertices(line)) for road in timed for line in shapes.parts(road.geometry, "LineString")
    ]
    if not parts:
        return
    streets = Segments.of([xy for _, xy in parts])
    lorries = {row.name for row in city.vehicles if size_of(row).is_lorry}
    for route in (route for route in plan.routes if len(route.stops)):
        along, is_driven = stations(route.path), norm(np.diff(route.path, axis=0)) > 4 * _ON_THE_ROAD_M
        feet = streets.within(((route.path[1:] + route.path[:-1]) / 2)[is_driven], _ON_THE_ROAD_M)
        middles = ((along[1:] + along[:-1]) / 2)[is_driven][feet.query]
        for middle, street in zip(middles.tolist(), streets.owner[feet.segment].tolist()):
            hours = parts[street][0]
            if route.type in lorries or not hours.startswith(FOR_LORRIES):
                away = np.abs(along[route.visits] - middle)
                for place in np.flatnonzero(away <= away.min() + _ON_THE_ROAD_M).tolist():
                    yield route, place, hours.removeprefix(FOR_LORRIES).title().replace("Ph", "PH")


def _is_shut(route: Route, place: int, hours: str, settings: Settings) -> bool:
    """Whether a delivery begins outside a street's hours; false if those cannot be read."""
    try:
        windows = windows_on(hours_in(_SPAN.sub(_cut_at_midnight, hours)), weekday_of(settings, max(route.day - 1, 0)))
    except ValueError:
        return False
    begins = round(((route.leaves or 0.0) + route.arrivals[place]) * 60) / 60 % 24
    return windows != () and not any(opens <= begins <= closes for opens, closes in windows or ())


def _cut_at_midnight(span: re.Match[str]) -> str:
    """Many streets are open all night, as in 18:30-11:00. In a shop's hours, that would be refused as a slip."""
    opens, closes = span.groups()
    return f"00:00-{closes},{opens}-24:00" if "00:00" < closes < opens else span[0]
