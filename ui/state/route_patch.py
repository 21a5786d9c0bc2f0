"""The layers after an edit by hand, made by redrawing only the routes that it changed."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ...gis.feature_set import FeatureSet
from ...gis.jobs.result import JobResult
from ...gis.results.route_layers import depots_features
from ...solver.model.results import Plan
from .plan_record import PlanRecord
from .stop_index import rows_by_route


def patched(
    result: JobResult, plan: Plan, before: PlanRecord, after: PlanRecord, shown: Mapping[str, FeatureSet]
) -> list[FeatureSet] | None:
    """The layers that change, the regions' first; None if all must be made anew. `shown` are those of `before`."""
    # A new route needs a colour that its neighbours lack.
    if not after.routes.keys() <= before.routes.keys():
        return None
    is_changed = {name: route != before.routes[name] for name, route in after.routes.items()}
    changed = tuple(route for route in plan.routes if is_changed[route.name])
    redrawn = {each.name: each for each in replace(result, plan=replace(plan, routes=changed)).retailer_features}
    unserved = [redrawn["unserved"]] if after.unserved != before.unserved else []
    by_route = [each for each in redrawn.values() if "route" in each.fields and each.name != "unserved"]
    if any(each.name not in shown or each.fields != shown[each.name].fields for each in by_route):
        return None
    merged = [_merged(shown[each.name], each, is_changed) for each in by_route]
    return [result.regions_features, *merged, *unserved, depots_features(plan, result.inputs)]


def _merged(old: FeatureSet, new: FeatureSet, is_changed: Mapping[str, bool]) -> FeatureSet:
    sources = {False: (old, rows_by_route(old)), True: (new, rows_by_route(new))}
    rows, geometries = [], []
    for name, which in is_changed.items():
        source, by_route = sources[which]
        rows += [source.rows[row] for row in by_route.get(name, ())]
        geometries += [source.geometries[row] for row in by_route.get(name, ())]
    return replace(new, rows=rows, geometries=geometries)
