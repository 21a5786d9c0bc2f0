"""The layers after an edit by hand, made by redrawing only the routes that it changed."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ...gis.feature_set import FeatureSet
from ...gis.jobs.result import JobResult
from ...gis.results.route_layers import depots_features
from .project_state import ProjectState
from .stop_index import rows_by_route

# A route whose stops and whose figures are as they were is drawn as it was.
_FIGURES = ("cost", "hours", "load")


def patched(result: JobResult, state: ProjectState, shown: Mapping[str, FeatureSet]) -> list[FeatureSet] | None:
    """The layers that change, the regions' first; None if all must be made anew. `shown` must be up to date."""
    plan, keys = result.plan, result.inputs.retailers.keys
    drawn = {record["route"]: record for record in shown["routes"].records()}
    # A new route needs a colour that its neighbours lack.
    if plan is None or any(route.name not in drawn for route in plan.routes):
        return None
    changed = [
        route
        for route in plan.routes
        if [keys[stop] for stop in route.stops.tolist()] != state.routes[route.name]
        or any(getattr(route, name) != drawn[route.name][name] for name in _FIGURES)
        # A later trip is driven later, or becomes the first, when an earlier one changes.
        or any(value != drawn[route.name].get(name) for name, value in result.schedule.route_values(route).items())
        or " ".join(route.problems) != drawn[route.name]["problems"]
    ]
    redrawn = [
        each
        for each in replace(result, plan=replace(plan, routes=tuple(changed))).retailer_features
        if "route" in each.fields and each.name != "unserved"
    ]
    if len(result.unserved) != len(shown["unserved"].rows):
        return None
    if any(each.name not in shown or each.fields != shown[each.name].fields for each in redrawn):
        return None
    is_changed = dict.fromkeys((route.name for route in plan.routes), False) | {route.name: True for route in changed}
    merged = [_merged(shown[each.name], each, is_changed) for each in redrawn]
    return [result.regions_features, *merged, depots_features(plan, result.inputs)]


def _merged(old: FeatureSet, new: FeatureSet, is_changed: Mapping[str, bool]) -> FeatureSet:
    sources = {False: (old, rows_by_route(old)), True: (new, rows_by_route(new))}
    rows, geometries = [], []
    for name, which in is_changed.items():
        source, by_route = sources[which]
        rows += [source.rows[row] for row in by_route.get(name, ())]
        geometries += [source.geometries[row] for row in by_route.get(name, ())]
    return replace(new, rows=rows, geometries=geometries)
