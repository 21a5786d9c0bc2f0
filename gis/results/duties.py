"""The order in which routes are handed out, and what people call them and the days."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from ...solver.language import later, tr
from ..read.numbers import as_text

_WEEKDAYS = (
    later("Monday"),
    later("Tuesday"),
    later("Wednesday"),
    later("Thursday"),
    later("Friday"),
    later("Saturday"),
    later("Sunday"),
)
_SHORT_WEEKDAYS = (later("Mon"), later("Tue"), later("Wed"), later("Thu"), later("Fri"), later("Sat"), later("Sun"))


def turn_of(route: Mapping[str, Any]) -> tuple:
    """A key that sorts routes as they are handed out: by day, vehicle, trip and name."""
    return (
        route.get("day") or 0,
        in_natural_order(route.get("vehicle")),
        route.get("trip") or 0,
        in_natural_order(route.get("route")),
    )


def route_titles(routes: Sequence[Mapping[str, Any]], cycle: int) -> dict[str, str]:
    """By name and in turn, what people call each route: “Fri · Van A · trip 3”, or its name if it has no vehicle."""
    trips = Counter((route.get("vehicle"), route.get("day")) for route in routes)
    cycle, titles = max([cycle, *(route.get("day") or 0 for route in routes)]), {}
    for route in sorted(routes, key=turn_of):
        vehicle, day, trip = route.get("vehicle"), route.get("day"), route.get("trip") or 0
        which = tr("trip {trip}", trip=trip) if vehicle and (trip > 1 or trips[vehicle, day] > 1) else ""
        parts = day_name(day, cycle, short=True), vehicle or route["route"], which
        titles[route["route"]] = " · ".join(filter(None, parts))
    return titles


def in_natural_order(name: Any) -> list[Any]:
    """A key by which Van 2 comes before Van 10."""
    return [int(part) if index % 2 else part for index, part in enumerate(re.split("([0-9]+)", as_text(name)))]


def day_name(day: int | None, cycle: int, short: bool = False) -> str:
    """A day in words; empty for none. In a cycle of several weeks, the weekday alone would not tell."""
    if not day:
        return ""
    names = _SHORT_WEEKDAYS if short else _WEEKDAYS
    return tr(names[day - 1]) if max(day, cycle) <= len(names) else tr("Day {day}", day=day)
