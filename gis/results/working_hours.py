"""The hours that a plan's vehicles work."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any


def working_hours(routes: Iterable[Mapping[str, Any]]) -> dict[str, float]:
    """The summary's `hours` of all routes together, and the `longest_day_h`: those of one vehicle's trips on a day."""
    days: dict[object, float] = {}
    for index, route in enumerate(routes):
        key = route.get("vehicle") or index, route.get("day")
        days[key] = days.get(key, 0.0) + float(route["hours"])
    return {"hours": float(sum(days.values())), "longest_day_h": max(days.values(), default=0.0)}
