"""What a job gives: its layers, its warnings and its summary."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...solver.dividing.survey.road_map import ground_of
from ...solver.findings import Finding, first_few
from ...solver.language import tr
from ...solver.model.results import Division, Plan
from ...solver.planning.city.divided_city import DividedCity
from ...solver.planning.city.parts import said_of_a_part
from ..feature_set import FeatureSet
from ..read.column_words import columns_record
from ..read.inputs import JobInputs
from ..read.numbers import as_text
from ..results import region_layers, route_layers
from ..results.backdrop import roads_features
from ..results.delivery_hours import delivery_hours_warnings
from ..results.drawn_barriers import drawn_barriers_features
from ..results.report import warning_records
from ..results.schedule_fields import ScheduleFields
from ..results.walk_layer import walks_features
from ..results.working_hours import working_hours
from .idle_options import idle_options
from .job import Job
from .made_from import made_from


@dataclass(frozen=True, eq=False)
class JobResult:
    """A finished job: its regions and its plan, if it has one, as layers and as a summary.

    `today` holds the routes that each of the solver's retailers was to keep, with their days.
    """

    job: Job
    inputs: JobInputs
    divided: DividedCity
    started: float
    plan: Plan | None = None
    notes: Mapping[str, Any] = field(default_factory=dict)
    today: Mapping[int, Mapping[str, int]] | None = None
    colours: Mapping[str, str] = field(default_factory=dict)

    @property
    def division(self) -> Division:
        return self.divided.given_division

    @cached_property
    def schedule(self) -> ScheduleFields:
        return ScheduleFields(self.inputs.city, replace(self.job.settings, weekday=self.divided.settings.weekday))

    @cached_property
    def regions_features(self) -> FeatureSet:
        return region_layers.regions_features(self.division, self.plan, self.schedule, self.inputs.retailers)

    @cached_property
    def division_features(self) -> list[FeatureSet]:
        plane = self.inputs.retailers.plane
        return [
            self.regions_features,
            region_layers.borders_features(self.division, plane),
            region_layers.crossings_features(self.division, plane),
            region_layers.cuts_features(self.division, plane),
        ]

    @cached_property
    def retailer_features(self) -> list[FeatureSet]:
        retailers = self.inputs.retailers
        unserved = route_layers.unserved_features(self.unserved, retailers)
        if self.plan is None:
            return [route_layers.divided_stops_features(self.division, retailers), unserved]
        routes = route_layers.routes_features(self.plan, self.inputs, self.colours, self.schedule)
        walks = walks_features(self.plan, routes, self.inputs, self.divided.settings)
        stops = route_layers.stops_features(self.plan, routes, walks, self.inputs, self.today, self.schedule)
        steps = route_layers.steps_features(self.plan, routes, self.inputs)
        return [routes, stops, steps, walks, unserved, route_layers.depots_features(self.plan, self.inputs)]

    @property
    def feature_sets(self) -> list[FeatureSet]:
        return self.division_features + self.retailer_features

    def drawn_barriers(self) -> list[FeatureSet]:
        """The barriers made with the dock's tool, if there are any, to be exported with the results."""
        plane, drawn = self.inputs.retailers.plane, self.inputs.drawn
        return [drawn_barriers_features(drawn, self.divided.survey.grading, plane)] if drawn else []

    def backdrop(self) -> list[FeatureSet]:
        """The roads, if there are any, for printing under the routes and regions."""
        if self.inputs.roads is None:
            return []
        city, routes = self.inputs.city, self.plan.routes if self.plan else ()
        shown = np.vstack([ground_of(city), city.depots, *(route.path for route in routes)])
        return [roads_features(self.inputs.roads.behind(shown))]

    @cached_property
    def unserved(self) -> dict[int, Finding]:
        """The reason for each unserved retailer, by its row of the retailers' table."""
        retailers = self.inputs.retailers
        outside = Finding("outside_area", tr("It lies outside the study area."))
        found = dict.fromkeys(np.flatnonzero(self.division.region_of == 0).tolist(), outside)
        found = found if self.plan is None else self.plan.unserved
        sizes, by_row = np.bincount(retailers.orders), {}
        for stop, reason in found.items():
            row = int(retailers.planned[stop])
            by_row[row] = said_of_a_part(reason, retailers.parts[row], sizes[retailers.orders[row]])
        return {**retailers.refused, **by_row}

    @cached_property
    def warnings(self) -> list[Finding]:
        found = [*self.inputs.warnings, *map(self._naming_its_shops, (self.plan or self.division).warnings)]
        if self.plan:
            found += idle_options(self.job, self.inputs)
            has_clock = "leaves" in self.schedule.of_routes
            on_streets = delivery_hours_warnings(self.plan, self.inputs.city, self.divided.settings, has_clock)
            found += map(self._naming_its_shops, on_streets)
        if self.unserved:
            row = min(self.unserved)
            message = tr(
                "Retailers left unserved: {count}. The layer “unserved” gives each one's reason. {place}: {reason}",
                count=len(np.unique(self.inputs.retailers.orders[list(self.unserved)])),
                place=self.inputs.retailers.table.place(row),
                reason=self.unserved[row].message,
            )
            remedies = Counter(remedy for reason in self.unserved.values() for remedy in reason.remedies)
            remedies.update(remedy for each in found if each.code == "pinned_unserved" for remedy in each.remedies)
            found.append(Finding("unserved", message, "retailers", tuple(each for each, _ in remedies.most_common())))
        return list(dict.fromkeys(found))

    def _naming_its_shops(self, warning: Finding) -> Finding:
        """The solver's warning with the ids of the retailers that it is about, which the solver does not know."""
        retailers = self.inputs.retailers
        if not warning.retailers:
            return warning
        rows = retailers.planned[list(warning.retailers)].tolist()
        shops, place = first_few([as_text(retailers.ids[row]) for row in rows]), retailers.table.place(rows[0])
        message = tr("{warning} Ids: {ids}. The first is {place}.", warning=warning.message, ids=shops, place=place)
        return replace(warning, message=message)

    def summary(self) -> dict[str, Any]:
        plan, retailers = self.plan, self.inputs.retailers
        figures = ("km", "spread_km", "travel_cost", "vehicle_cost", "spread_cost", "time_cost", "total_cost")
        everyone, unserved = (
            len(np.unique(each)) for each in (retailers.orders, retailers.orders[list(self.unserved)])
        )
        summary: dict[str, Any] = {
            "retailers": everyone,
            "served": everyone - unserved,
            "unserved": unserved,
            "regions": len(self.division.regions),
            "routes": len(plan.routes) if plan else 0,
            "vehicles": plan.vehicles if plan else 0,
            **{name: float(getattr(plan, name, 0.0)) for name in figures},
            **working_hours(map(vars, plan.routes if plan else ())),
            "steps": plan.steps if plan else 0,
            "id_field": retailers.id_field,
            "demand_field": retailers.demand_field,
            "columns": columns_record(self.inputs.columns),
            **{name: value for name, value in self.notes.items() if name != "regions_reused"},
        }
        if self.division.suggested:
            summary["suggested"] = asdict(self.division.suggested)
        if plan and self.job.settings.days:
            summary |= {"days": self.job.settings.days, "visits": sum(len(route.stops) for route in plan.routes)}
        if plan and self.today is not None:
            now = ((stop, route.name) for route in plan.routes for stop in route.stops.tolist())
            summary["moved"] = len({stop for stop, name in now if name not in self.today.get(stop, (name,))})
        summary["seconds"] = round(time.monotonic() - self.started, 2)
        summary["warnings"] = warning_records(self.warnings)
        return summary

    def record(self) -> dict[str, Any]:
        """The settings, inputs and summary, to be stored beside the layers."""
        job = self.job
        labels, inputs = [source.label for source in job.sources()], made_from(job, self.inputs)
        return {"settings": job.values(), "inputs": labels, "made_from": inputs, "summary": self.summary()}
