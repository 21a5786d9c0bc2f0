"""The one path that the dock, Processing and the command share: read, solve, and make layers."""

from __future__ import annotations

import time
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..solver.findings import DepotOffRoad, Finding, InputError
from ..solver.language import tr
from ..solver.memo import Memo
from ..solver.planner import Planner
from ..solver.progress import Progress
from ..solver.results import Division, Plan
from . import region_sheets, route_sheets
from .job import SPECS, Job
from .read.inputs import Inputs, read_inputs
from .read.source import Source
from .sheet import Sheet


@dataclass(frozen=True, eq=False)
class Outcome:
    """`today` holds the route that each of the solver's retailers was to keep."""

    job: Job
    inputs: Inputs
    planner: Planner
    plan: Plan | None
    started: float
    today: Mapping[int, str] | None = None
    colours: Mapping[str, str] = field(default_factory=dict)

    @property
    def division(self) -> Division:
        return self.planner.division

    @cached_property
    def division_sheets(self) -> list[Sheet]:
        ground = self.inputs.retailers.ground
        return [
            region_sheets.regions_sheet(self.division, self.plan, self.job.settings.capacity, ground),
            region_sheets.borders_sheet(self.division, ground),
            region_sheets.crossings_sheet(self.division, ground),
            region_sheets.cuts_sheet(self.division, ground),
        ]

    @cached_property
    def retailer_sheets(self) -> list[Sheet]:
        retailers = self.inputs.retailers
        unserved = route_sheets.unserved_sheet(self.unserved, retailers)
        if self.plan is None:
            return [route_sheets.divided_stops_sheet(self.division, retailers), unserved]
        routes = route_sheets.routes_sheet(self.plan, self.inputs, self.colours)
        stops = route_sheets.stops_sheet(self.plan, routes, retailers, self.today)
        return [routes, stops, unserved, route_sheets.depots_sheet(self.plan, self.inputs)]

    @property
    def sheets(self) -> list[Sheet]:
        return self.division_sheets + self.retailer_sheets

    def backdrop(self) -> list[Sheet]:
        """The roads, for drawing under a driver's route."""
        ground, roads = self.inputs.retailers.ground, self.inputs.city.roads
        lines = ground.wkb_outward([road.geometry for road in roads])
        return [Sheet("roads", "MultiLineString", ground.crs, {}, [()] * len(roads), lines)]

    @cached_property
    def unserved(self) -> dict[int, Finding]:
        """By row of the retailers' table."""
        retailers = self.inputs.retailers
        outside = Finding("outside_area", tr("It lies outside the study area."))
        found = dict.fromkeys(np.flatnonzero(self.division.region_of == 0).tolist(), outside)
        found = found if self.plan is None else self.plan.unserved
        return {**retailers.refused, **{int(retailers.planned[stop]): reason for stop, reason in found.items()}}

    @cached_property
    def warnings(self) -> list[Finding]:
        found = [*self.inputs.warnings, *(self.plan or self.division).warnings]
        if self.unserved:
            row = min(self.unserved)
            message = tr(
                "Retailers left unserved: {count}. The layer “unserved” gives each one's reason. {place}: {reason}",
                count=len(self.unserved),
                place=self.inputs.retailers.table.place(row),
                reason=self.unserved[row].message,
            )
            found.append(Finding("unserved", message, "retailers"))
        return list(dict.fromkeys(found))

    def summary(self) -> dict[str, Any]:
        plan, retailers = self.plan, self.inputs.retailers
        figures = ("km", "spread_km", "travel_cost", "vehicle_cost", "spread_cost", "total_cost")
        summary: dict[str, Any] = {
            "retailers": len(retailers.ids),
            "served": len(retailers.ids) - len(self.unserved),
            "unserved": len(self.unserved),
            "regions": len(self.division.regions),
            "routes": len(plan.routes) if plan else 0,
            **{name: float(getattr(plan, name, 0.0)) for name in figures},
            "id_field": retailers.id_field,
            "demand_field": retailers.demand_field,
            **{name: value for name, value in self.planner.notes.items() if name != "regions_reused"},
        }
        if plan and self.today is not None:
            now = {stop: route.name for route in plan.routes for stop in route.stops.tolist()}
            summary["moved"] = sum(now.get(stop, was) != was for stop, was in self.today.items())
        summary["seconds"] = round(time.monotonic() - self.started, 2)
        summary["warnings"] = [{"code": each.code, "message": each.message} for each in self.warnings]
        return summary

    def record(self) -> dict[str, Any]:
        """What made it, to be stored beside it."""
        job = self.job
        settings = {name: getattr(job.settings, name, getattr(job.options, name, None)) for name in SPECS}
        return {"settings": settings, "inputs": [source.label for source in job.sources()], "summary": self.summary()}


class Runner:
    """Remembers each stage's work, so that the next job redoes only what has changed."""

    def __init__(self) -> None:
        self._memo = Memo()

    def run(self, kind: str, job: Job, progress: Progress) -> Outcome:
        """`kind` is divide, plan or price."""
        started = time.monotonic()
        if kind == "price" and job.options.route_field is None:
            raise InputError("no_route_field", tr("Name the field that holds today's routes."), "route_field")
        inputs, planner = self._begun(kind, job, progress)
        retailers, options = inputs.retailers, job.options
        plan, today = None, None
        try:
            if kind == "price":
                routes = retailers.routes_in(str(options.route_field), "route_field", options.seq_field)
                plan = planner.price(routes, options.seq_field is not None)
            elif kind == "plan":
                keep, today = _to_keep(job, inputs)
                plan = planner.plan(keep, _indexed(job.locked, inputs))
        except DepotOffRoad as error:
            place = f"{job.depot.label}, {inputs.depot_names[error.depot]}: " if isinstance(job.depot, Source) else ""
            raise InputError(error.code, place + error.message, error.subject) from None
        return Outcome(job, inputs, planner, plan, started, today)

    def reprice(
        self,
        job: Job,
        routes: Mapping[str, Sequence[str]],
        changed: Collection[str],
        colours: Mapping[str, str],
        progress: Progress,
    ) -> Outcome:
        """Routes by their retailers' keys. Those that were `changed` by hand are sequenced again."""
        started = time.monotonic()
        inputs, planner = self._begun("price", job, progress)
        plan = planner.price(_indexed(routes, inputs), set(routes) - set(changed))
        return Outcome(job, inputs, planner, plan, started, _to_keep(job, inputs)[1], colours)

    def _begun(self, kind: str, job: Job, progress: Progress) -> tuple[Inputs, Planner]:
        if kind != "divide" and job.settings.capacity is None:
            raise InputError("no_capacity", tr("Give the vehicle capacity."), "capacity")
        if kind != "divide" and job.depot is None:
            raise InputError("no_depot", tr("Give the depot: a point, or a layer of points."), "depot")
        inputs = read_inputs(job, self._memo, progress.part(0, 0.02))
        # Dividing is the first tenth of a planner's work.
        progress = progress.part(0.02, 9.8 if kind == "divide" else 1)
        return inputs, Planner(inputs.city, job.settings, progress, inputs.overrides, self._memo, job.earlier_regions)


def _to_keep(job: Job, inputs: Inputs) -> tuple[dict[str, list[int]] | None, dict[int, str] | None]:
    """Today's routes, and each retailer's."""
    if job.options.keep_field is None:
        return None, None
    keep = inputs.retailers.routes_in(job.options.keep_field, "keep_field")
    return keep, {stop: name for name, stops in keep.items() for stop in stops}


def _indexed(routes: Mapping[str, Sequence[str]], inputs: Inputs) -> dict[str, list[int]]:
    """A retailer that has gone from the layer has gone from its route."""
    index = {key: stop for stop, key in enumerate(inputs.retailers.keys)} if routes else {}
    return {name: [index[key] for key in keys if key in index] for name, keys in routes.items()}
