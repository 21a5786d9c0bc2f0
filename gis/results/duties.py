"""Each route's vehicle, day and trip, as a layer of routes has them; their order, and the days' names."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from ...solver.language import later, tr
from ...solver.model.given_route import GivenRoute
from ..feature_set import FeatureSet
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


class Duty(NamedTuple):
    """What is known of a route: its vehicle's name and type, its day and its trip, both from 1."""

    vehicle: str = ""
    day: int = 0
    trip: int = 0
    type: str = ""


def given_routes(
    routes: Mapping[str, Sequence[str]], duties: Mapping[str, Duty], unordered: Collection[str] = ()
) -> list[GivenRoute]:
    return [
        GivenRoute(name, stops, **duties.get(name, Duty())._asdict(), is_in_order=name not in unordered)
        for name, stops in routes.items()
    ]


def duties_in(routes: FeatureSet | None) -> dict[str, Duty]:
    """Each route's vehicle, day, trip and type, as a layer of routes has them."""
    return {
        each["route"]: Duty(each["vehicle"], each.get("day") or 0, each["trip"] or 0, each["type"] or "")
        for each in (routes.records() if routes is not None and "vehicle" in routes.fields else ())
        if each["vehicle"]
    }


def whole_cycles(routes: Collection[str], duties: Mapping[str, Duty]) -> list[str]:
    """These routes, and all the others of their vehicles: to lock a route is to lock its vehicle."""
    vehicles = {duties[name].vehicle for name in routes if name in duties} - {""}
    return list(dict.fromkeys([*routes, *(name for name, duty in duties.items() if duty.vehicle in vehicles)]))


def turn_of(route: Mapping[str, Any]) -> tuple:
    """A key that sorts routes as they are handed out: by day, vehicle, trip and name."""
    return (
        route.get("day") or 0,
        in_natural_order(route.get("vehicle")),
        route.get("trip") or 0,
        in_natural_order(route.get("route")),
    )


def in_natural_order(name: Any) -> list[Any]:
    """A key by which Van 2 comes before Van 10."""
    return [int(part) if index % 2 else part for index, part in enumerate(re.split("([0-9]+)", as_text(name)))]


def day_name(day: int | None, cycle: int, short: bool = False) -> str:
    """A day in words; empty for none. In a cycle of several weeks, the weekday alone would not tell."""
    if not day:
        return ""
    names = _SHORT_WEEKDAYS if short else _WEEKDAYS
    return tr(names[day - 1]) if max(day, cycle) <= len(names) else tr("Day {day}", day=day)
