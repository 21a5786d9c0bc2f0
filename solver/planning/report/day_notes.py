"""What the planner should know of the vehicles' days: a weekday that was guessed, and long days with no break."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from ...findings import Finding, first_few
from ...language import tr
from ...model.inputs import City
from ...model.results import Route
from ...model.settings import Settings, weekday_of
from ...model.week_hours import WeekHours

_LONG_DAY_H = 6.0


def day_notes(routes: Sequence[Route], city: City, settings: Settings) -> list[Finding]:
    return [*_no_weekday(city, settings), *_without_a_break(routes, settings)]


def depends_on_the_weekday(city: City) -> bool:
    return bool(_by_weekday(city)) or any(row.days for row in city.vehicles)


def _by_weekday(city: City) -> list[int]:
    return [
        stop for stop, hours in enumerate(() if city.windows is None else city.windows) if isinstance(hours, WeekHours)
    ]


def _no_weekday(city: City, settings: Settings) -> list[Finding]:
    found = []
    if weekday_of(settings, 0) is None and (stops := _by_weekday(city)):
        message = tr(
            "Retailers whose hours differ by weekday: {count}. Monday's hours were used, or else those of the first "
            "open day. Set “Weekday” (--weekday) to the day that you are planning.",
            count=len(stops),
        )
        found.append(Finding("no_weekday", message, "weekday", retailers=tuple(stops)))
    if weekday_of(settings, 0) is None and any(row.days for row in city.vehicles):
        message = tr(
            "The vehicles' working days were not used. Set “Weekday” (--weekday) to the day that you are planning."
        )
        found.append(Finding("no_weekday", message, "weekday"))
    if settings.weekday and (settings.days or 1) > 1:
        message = tr("“Weekday” (--weekday) has no effect in a cycle of days, whose first day is always Monday.")
        found.append(Finding("no_effect", message, "weekday"))
    return found


def _without_a_break(routes: Sequence[Route], settings: Settings) -> list[Finding]:
    if settings.break_after and not settings.break_min:
        message = tr("“Break in any day over” (--break-after) has no effect, as the driver's break has no minutes.")
        return [Finding("no_effect", message, "break_min")]
    days = defaultdict(list)
    for route in routes if settings.break_min and not settings.break_after else ():
        days[route.vehicle, route.day].append(route)
    long = [
        vehicle
        for (vehicle, _), own in days.items()
        if all(each.rest is None for each in own)
        and max(each.returns or 0 for each in own) - min(each.leaves or 0 for each in own) > _LONG_DAY_H
    ]
    message = tr(
        "These vehicles work over six hours with no break, as they start too late or end too early for its hours: "
        "{vehicles}. “Break in any day over” (--break-after) gives them one.",
        vehicles=first_few(sorted(set(long))),
    )
    return [Finding("no_break", message, "break_after", (("break_after", _LONG_DAY_H),))] if long else []
