"""A job's result made ready on the worker thread, so that the main thread has only to put it on the map."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ...gis.feature_set import FeatureSet
from ...gis.interop.memory import features_of
from ...gis.jobs.result import JobResult
from ...gis.results.region_layers import region_facts
from ...gis.style.colours import route_colours
from ...solver.dividing.regions.numbering import signature_of
from ...solver.findings import Finding
from ...solver.model.results import Plan
from ...solver.planning.city.marks import region_marks
from .dock_words import warnings_of
from .earlier_day import day_changes
from .plan_record import PlanRecord
from .project_state import ProjectState
from .recording import plan_record
from .reviewed import Reviewed
from .route_patch import patched

_PLANNED = ("vehicles", "fill", "cost")


@dataclass(frozen=True, eq=False)
class MapUpdate:
    """What a finished job changes: the result layers' features, and fields of the `ProjectState`.

    `plan` is None for a division. A region's *mark* is a digest of all that its routes depend on.
    """

    layers: list[tuple[FeatureSet, list | None]]
    regions: list[list]
    region_facts: list[dict[str, Any]]
    landmarks: dict[str, Any]
    plan: PlanRecord | None
    summary: Mapping[str, Any]
    warnings: list[Finding]
    reused: int
    day_changes: Mapping[str, Any] | None
    reviewed: Reviewed | None
    is_given: bool

    @classmethod
    def of(
        cls, result: JobResult, state: ProjectState, is_edit: bool, shown: Mapping[str, FeatureSet] | None
    ) -> MapUpdate:
        """The update for a result. With the layers as they are `shown`, only the routes that differ are redrawn."""
        if result.plan is not None and not is_edit and state.plan.routes:
            result = replace(result, colours={**_kept_colours(result, result.plan, state.plan), **result.colours})
        earlier = state.plan.marks() if is_edit or result.plan is None else ()
        city, marks, plan, patch = result.inputs.city, region_marks(result.divided, earlier), None, None
        count = len(city.retailers)
        signatures = [
            signature_of(each.number, city.retailers[each.retailers], count) for each in result.division.regions
        ]
        facts = region_facts(result.division, result.plan, result.schedule, result.inputs.retailers)
        if result.plan is None:
            facts = [_as_planned(each, marks, state.plan) for each in facts]
            regions, *others = result.division_features
            feature_sets = [replace(regions, rows=[list(each.values()) for each in facts]), *others]
        else:
            plan = plan_record(result, result.plan, marks, state.plan if is_edit else PlanRecord())
            patch = None if shown is None else patched(result, result.plan, state.plan, plan, shown)
            feature_sets = patch or result.feature_sets
            figures = {marks[each["region"]]: [each[name] for name in _PLANNED] for each in facts}
            plan = _coloured(result, result.plan, plan, state.plan if patch else PlanRecord())
            plan = replace(plan, region_figures=figures)
        yesterday = None if patch else state.yesterday
        return cls(
            layers=[(feature_set, None if patch else features_of(feature_set)) for feature_set in feature_sets],
            regions=[[each.number, each.fingerprint, marks[each.number]] for each in signatures],
            region_facts=facts,
            landmarks={each.fingerprint: each.landmarks for each in signatures},
            plan=plan,
            summary=result.summary() if plan is None else plan.summary,
            warnings=warnings_of(result),
            reused=result.notes.get("regions_reused", 0),
            day_changes=None if yesterday is None else day_changes(yesterday, result.inputs.retailers),
            reviewed=None if patch else Reviewed.of(result),
            is_given=result.division.is_given,
        )


def _as_planned(region: dict[str, Any], marks: Mapping[int, str], plan: PlanRecord) -> dict[str, Any]:
    """A region's facts, with its plan's figures if it is still as it was planned."""
    return {**region, **dict(zip(_PLANNED, plan.region_figures.get(marks[region["region"]], ())))}


def _kept_colours(result: JobResult, plan: Plan, before: PlanRecord) -> dict[str, str]:
    """The colours of the routes that serve the same shops on the same day as before, whatever they are called now."""
    known = {(route.day, frozenset(route.stops)): route.colour for route in before.routes.values()}
    keys = result.inputs.retailers.keys
    served = {route.name: (route.day, frozenset(keys[stop] for stop in route.stops.tolist())) for route in plan.routes}
    return {name: known[shops] for name, shops in served.items() if shops in known}


def _coloured(result: JobResult, plan: Plan, record: PlanRecord, on_the_map: PlanRecord) -> PlanRecord:
    """The record in the colours in which its routes are drawn. Those that stay `on_the_map` are shared with it."""
    drawn = [route for route in plan.routes if record.routes[route.name] != on_the_map.routes.get(route.name)]
    colours = route_colours(drawn, result.inputs.city.retailers, result.colours)
    fresh = {route.name: record.routes[route.name]._replace(colour=colour) for route, colour in zip(drawn, colours)}
    return replace(record, routes={name: fresh.get(name) or on_the_map.routes[name] for name in record.routes})
