"""A plan by vehicle and day, read from its layers, so that it is the same in a project that was only opened."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ...gis.feature_set import FeatureSet
from ...gis.results.duties import in_natural_order
from .stop_index import rows_by_route


class Shift(NamedTuple):
    """One vehicle's day: the records of its routes, in the order of its trips. `day` is 0 in a plan of one day."""

    vehicle: str
    day: int
    routes: list[dict[str, Any]]


class Span(NamedTuple):
    """A stretch of a shift, in hours from midnight; in a plan without times of day, from leaving.

    `kind` is drive, wait, serve, late, reload or rest. `row` is the row in the layer of stops that is served or
    waited for.
    """

    kind: str
    start: float
    end: float
    route: str
    row: int | None = None


def shifts_of(records: Sequence[dict[str, Any]]) -> list[Shift]:
    """The shifts of these routes, by vehicle and then by day."""
    found: dict[tuple[str, int], list[dict[str, Any]]] = {}
    for record in sorted((each for each in records if each.get("vehicle")), key=lambda each: each.get("trip") or 0):
        found.setdefault((record["vehicle"], record.get("day") or 0), []).append(record)
    return [Shift(*key, found[key]) for key in sorted(found, key=lambda key: (in_natural_order(key[0]), key[1]))]


def hours_of(clock: str) -> float:
    """The hours from midnight of a layer's clock text."""
    return sum(float(part) / 60**place for place, part in enumerate(clock.split(":")))


def times_away(shift: Shift, settings: Mapping[str, Any]) -> list[tuple[float, float]]:
    """When each trip leaves and returns. Without times of day, the first leaves at 0 and the others once reloaded."""
    found, ready = [], 0.0
    for route in shift.routes:
        leaves = hours_of(route["leaves"]) if route.get("leaves") else ready
        returns = leaves + route["hours"]
        found.append((leaves, returns))
        ready = returns + _reload_hours(settings)
    return found


def _reload_hours(settings: Mapping[str, Any]) -> float:
    return (settings.get("reload_min") or 0) / 60


def spans_of(shift: Shift, stops: FeatureSet, settings: Mapping[str, Any]) -> list[Span]:
    """What the vehicle does from leaving to its last return. A later span covers an earlier one."""
    spans, back = [], None
    for route, (leaves, returns) in zip(shift.routes, times_away(shift, settings)):
        name = route["route"]
        if back is not None:
            loaded = back + _reload_hours(settings)
            # The layer gives the time of leaving to the minute, so less than one is no wait.
            loaded = leaves if leaves - loaded < 1 / 60 and loaded > back else loaded
            spans += [Span("reload", back, loaded, name), Span("wait", loaded, leaves, name)]
        rest = []
        if route.get("break_at"):
            start = hours_of(route["break_at"])
            rest = [Span("rest", start, start + settings["break_min"] / 60, name)]
        spans += [Span("drive", leaves, returns, name), *_at_stops(name, leaves, stops, rest), *rest]
        back = returns
    return [span for span in spans if span.end > span.start or span.kind in ("serve", "late")]


def _at_stops(route: str, leaves: float, stops: FeatureSet, rest: Sequence[Span]) -> Iterator[Span]:
    for row in rows_by_route(stops).get(route, ()):
        stop = dict(zip(stops.fields, stops.rows[row]))
        start = leaves + stop["arrival_h"]
        if stop.get("wait_min"):
            arrives = start - stop["wait_min"] / 60
            # A break at the door is no part of the minutes of waiting.
            arrives -= sum(each.end - each.start for each in rest if each.start < start and each.end > arrives)
            yield Span("wait", max(arrives, leaves), start, route, row)
        kind = "late" if stop.get("late_min") else "serve"
        yield Span(kind, start, start + (stop.get("stop_min") or 0) / 60, route, row)
