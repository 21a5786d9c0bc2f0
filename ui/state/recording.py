"""Makes the record of a plan from a job's result, on the worker thread."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ...gis.jobs.rest_of_day import RestOfDay
from ...gis.jobs.result import JobResult
from ...solver.model.results import Plan, Route
from ...solver.routing.violations import excess_text
from .plan_record import PlanRecord, RouteRecord

_AS_THEY_ARE = ("name", "problems", "vehicle", "type", "driver")


def plan_record(result: JobResult, plan: Plan, marks: Mapping[int, str], edited: PlanRecord) -> PlanRecord:
    """The record of a result's plan, in the colours that it was given.

    `marks` are its regions', and `edited` is the plan that it is an edit of.
    """
    made_by, table = result.record(), result.inputs.retailers.table
    # A day whose orders are no longer as they are listed has no marks that a later division could bear out.
    is_marked = not isinstance(result, RestOfDay) or result.is_as_listed
    return PlanRecord(
        routes={
            route.name: _route_record(route, result, _marks(route, plan, marks, edited) if is_marked else ())
            for route in plan.routes
        },
        unserved={int(table.row_number(row)): reason.message for row, reason in result.unserved.items()},
        settings=made_by["settings"],
        inputs=tuple(made_by["inputs"]),
        made_from=made_by["made_from"],
        summary=made_by["summary"],
        has_clock="leaves" in result.schedule.of_routes,
        has_seconds=result.schedule.has_seconds,
    )


def _marks(route: Route, plan: Plan, marks: Mapping[int, str], edited: PlanRecord) -> tuple[str, ...]:
    # An edit by hand does not bring an outdated route up to date.
    if route.name in edited.routes:
        return edited.routes[route.name].marks
    regions = np.unique(plan.division.region_of[route.stops]).tolist()
    return tuple(marks[number] for number in regions if number) or (next(iter(marks.values())),)


def _route_record(route: Route, result: JobResult, marks: tuple[str, ...]) -> RouteRecord:
    retailers, stops, today = result.inputs.retailers, route.stops.tolist(), result.today
    blanks, has_windows = ("",) * len(stops), result.inputs.city.windows is not None
    collects = result.inputs.city.pickup is not None

    def by_stop(values: np.ndarray | None) -> tuple[float, ...]:
        return (0.0,) * len(stops) if values is None else tuple(values.tolist())

    return RouteRecord(
        **{name: getattr(route, name) for name in _AS_THEY_ARE},
        stops=tuple(map(retailers.keys.__getitem__, stops)),
        loads=by_stop(retailers.demand[retailers.planned[route.stops]]),
        arrivals=by_stop(route.arrivals),
        waits=by_stop(route.waits),
        service=by_stop(route.service),
        late=by_stop(route.late),
        windows=tuple(result.schedule.window_of(stop, route.day) or "" for stop in stops) if has_windows else blanks,
        came_from=tuple(_route_left(route, today.get(stop, {})) for stop in stops) if today else blanks,
        marks=marks,
        colour=result.colours.get(route.name, ""),
        depot=result.inputs.depot_names[route.depot],
        load=float(route.load),
        km=float(route.km),
        hours=float(route.hours),
        cost=float(route.cost),
        steps=int(route.steps),
        excess=excess_text(route),
        day=int(route.day),
        trip=int(route.trip),
        capacity=float(route.capacity),
        leaves=float(route.leaves or 0),
        returns=float(route.returns or route.hours),
        rest=None if route.rest is None else float(route.rest),
        collected=by_stop(route.collected) if collects else (),
        on_board=by_stop(route.on_board) if collects else (),
        done=result.schedule.done_on(route),
        parts=by_stop(retailers.parts[retailers.planned[route.stops]]) if retailers.has_parts else (),
    )


def _route_left(route: Route, days: Mapping[str, int]) -> str:
    """Of the routes that a retailer was to keep, the one on the nearest day; empty if it has kept this one."""
    return "" if route.name in days else min(days, key=lambda name: abs(days[name] - route.day), default="")
