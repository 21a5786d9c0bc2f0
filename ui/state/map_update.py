"""A job's result made ready on the worker thread, so that the main thread has only to put it on the map."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...gis.feature_set import FeatureSet
from ...gis.interop.memory import features_of
from ...gis.jobs.result import JobResult
from ...solver.dividing.regions.numbering import signature_of
from ...solver.findings import Finding
from ...solver.model.results import Route
from .dock_words import warnings_of
from .earlier_day import day_changes
from .project_state import ProjectState
from .reviewed import Reviewed
from .route_patch import patched

_PLANNED = ("vehicles", "fill", "cost")


@dataclass(frozen=True, eq=False)
class MapUpdate:
    """What a finished job changes: the result layers' features, and fields of the `ProjectState`.

    `routes` is None for a division. A region's *mark* is a digest of all that its routes depend on: a route holds
    the marks of the regions that it visits, and is outdated once one of them is no region's.
    """

    layers: list[tuple[FeatureSet, list | None]]
    regions: list[list]
    landmarks: dict[str, Any]
    routes: dict[str, list[str]] | None
    route_marks: dict[str, str]
    region_figures: dict[str, list]
    record: dict[str, Any]
    warnings: list[Finding]
    reused: int
    day_changes: dict[str, Any]
    reviewed: Reviewed | None

    @classmethod
    def of(cls, result: JobResult, state: ProjectState, shown: Mapping[str, FeatureSet] | None = None) -> MapUpdate:
        """The update for a result. With the layers as they are `shown`, only the routes that differ are redrawn."""
        patch = None if shown is None else patched(result, state, shown)
        city, plan, marks = result.inputs.city, result.plan, result.divided.region_marks()
        count = len(city.retailers)
        signatures = [
            signature_of(each.number, city.retailers[each.retailers], count) for each in result.division.regions
        ]
        feature_sets, figures = (
            patch or list(result.feature_sets if plan else result.division_features),
            state.region_figures,
        )
        if plan is None:
            # A region that is as it was planned keeps its plan's figures.
            records = [
                {**each, **dict(zip(_PLANNED, figures.get(marks[each["region"]], ())))}
                for each in feature_sets[0].records()
            ]
            feature_sets[0] = replace(feature_sets[0], rows=[list(record.values()) for record in records])
        else:
            figures = {marks[each["region"]]: [each[name] for name in _PLANNED] for each in feature_sets[0].records()}
        keys, routes = (result.inputs.retailers.keys, plan.routes) if plan else ([], ())
        is_compared = state.earlier_day and not patch

        def mark_of(route: Route) -> str:
            regions = np.unique(result.division.region_of[route.stops]).tolist()
            return "+".join(marks[number] for number in regions if number) or next(iter(marks.values()))

        return cls(
            layers=[(feature_set, None if patch else features_of(feature_set)) for feature_set in feature_sets],
            regions=[[each.number, each.fingerprint, marks[each.number]] for each in signatures],
            landmarks={each.fingerprint: each.landmarks for each in signatures},
            routes={route.name: [keys[stop] for stop in route.stops.tolist()] for route in routes} if plan else None,
            route_marks={route.name: mark_of(route) for route in routes},
            region_figures=figures,
            record=result.record(),
            warnings=warnings_of(result),
            reused=result.notes.get("regions_reused", 0),
            day_changes=day_changes(state.earlier_day, result.inputs.retailers) if is_compared else state.day_changes,
            reviewed=None if patch else Reviewed.of(result),
        )
