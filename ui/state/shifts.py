"""A plan by vehicle and day, and what each vehicle does from hour to hour."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ...gis.results.duties import in_natural_order
from .plan_record import PlanRecord, RouteRecord


class Shift(NamedTuple):
    """One vehicle's day: its routes, in the order of its trips. `day` is 0 in a plan of one day."""

    vehicle: str
    day: int
    routes: list[RouteRecord]


class Span(NamedTuple):
    """A stretch of a shift, in hours from midnight; in a plan without times of day, from leaving.

    `kind` is drive, wait, serve, late, reload or rest. `place` is that of the stop that is served or waited for.
    """

    kind: str
    start: float
    end: float
    route: str
    place: int | None = None


def shifts_of(routes: Iterable[RouteRecord]) -> list[Shift]:
    """The shifts of these routes, by vehicle and then by day."""
    found: dict[tuple[str, int], list[RouteRecord]] = {}
    for route in sorted((each for each in routes if each.vehicle), key=lambda each: each.trip):
        found.setdefault((route.vehicle, route.day), []).append(route)
    return [Shift(*key, found[key]) for key in sorted(found, key=lambda key: (in_natural_order(key[0]), key[1]))]


def whole_minutes(hours: float) -> int:
    """The minutes, rounded up: whatever is late at all shows as late."""
    return math.ceil(hours * 60 - 1e-6)


def zero_hour(shift: Shift, plan: PlanRecord) -> float:
    """The time from which a shift's hours are shown."""
    return 0.0 if plan.has_clock else shift.routes[0].leaves


def spans_of(shift: Shift, plan: PlanRecord) -> list[Span]:
    """What the vehicle does from leaving to its last return. A later span covers an earlier one."""
    spans, back, zero = [], None, zero_hour(shift, plan)
    for route in shift.routes:
        if back is not None:
            loaded = back + (plan.settings.get("reload_min") or 0) / 60
            # Less than a minute is no wait worth drawing.
            loaded = route.leaves if route.leaves - loaded < 1 / 60 and loaded > back else loaded
            spans += [Span("reload", back, loaded, route.name), Span("wait", loaded, route.leaves, route.name)]
        rest = []
        if route.rest is not None:
            rest = [Span("rest", route.rest, route.rest + plan.settings["break_min"] / 60, route.name)]
        spans += [Span("drive", route.leaves, route.returns, route.name), *_at_stops(route, rest), *rest]
        back = route.returns
    drawn = (span for span in spans if whole_minutes(span.end - span.start) > 0 or span.kind in ("serve", "late"))
    return [span._replace(start=span.start - zero, end=span.end - zero) for span in drawn]


def _at_stops(route: RouteRecord, rest: Sequence[Span]) -> Iterator[Span]:
    for place, arrival in enumerate(route.arrivals):
        start = route.leaves + arrival
        if whole_minutes(route.waits[place]):
            arrives = start - route.waits[place]
            # A break at the door is no part of the minutes of waiting.
            arrives -= sum(each.end - each.start for each in rest if each.start < start and each.end > arrives)
            yield Span("wait", max(arrives, route.leaves), start, route.name, place)
        kind = "late" if whole_minutes(route.late[place]) else "serve"
        yield Span(kind, start, start + route.service[place], route.name, place)
