"""A division as layers."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ...solver.model.results import Division, Plan, Region
from ..crs.local_plane import LocalPlane
from ..feature_set import FeatureSet, point_wkb
from ..read.retailers import Retailers
from ..style.colours import region_colour
from .schedule_fields import ScheduleFields

_REGION_FIELDS = {"region": "int", "retailers": "int", "area_km2": "real", "demand": "real"}
_REGION_FIELDS |= {"vehicles": "int", "fill": "real", "cost": "real", "bounded_by": "text", "colour": "text"}
_REGION_FIELDS |= {"name": "text"}


def region_facts(
    division: Division, plan: Plan | None, schedule: ScheduleFields, retailers: Retailers
) -> list[dict[str, Any]]:
    """Each region's figures and names, by the fields of its layer.

    Before a plan, `vehicles` is the fewest that the demand needs. `fill` is the load over the capacity of all the
    region's trips. An order in several parts counts as one retailer.
    """
    counts = retailers.parts[retailers.planned] < 2

    def row(region: Region) -> tuple:
        cost = None
        if plan is None:
            load, capacity = schedule.daily_load(region), schedule.largest_capacity
            vehicles = max(math.ceil(load / capacity - 1e-9), 1) if capacity else None
            room = (vehicles or 0) * capacity
        else:
            routes = [route for route in plan.routes if route.region == region.number]
            vehicles = len({route.vehicle or route.name for route in routes})
            load, cost = sum(each.load for each in routes), float(sum(each.cost for each in routes))
            room = sum(route.capacity for route in routes)
        fill = round(load / room, 4) if room else None
        basics = region.number, int(counts[region.retailers].sum()), region.area_km2, round(region.demand, 9)
        bounded_by = "; ".join(region.bounded_by[:8])
        return *basics, vehicles, fill, cost, bounded_by, region_colour(region.number), region.name or None

    return [dict(zip(_REGION_FIELDS, row(region))) for region in division.regions]


def regions_features(
    division: Division, plan: Plan | None, schedule: ScheduleFields, retailers: Retailers
) -> FeatureSet:
    rows, plane = [tuple(each.values()) for each in region_facts(division, plan, schedule, retailers)], retailers.plane
    outlines = plane.wkb_outward([region.geometry for region in division.regions])
    return FeatureSet("regions", "MultiPolygon", plane.crs, dict(_REGION_FIELDS), rows, outlines)


def borders_features(division: Division, plane: LocalPlane) -> FeatureSet:
    fields = {"name": "text", "role": "text", "w_m": "real", "kind": "text", "loose": "int", "forced": "text"}
    rows = [
        (each.name, each.role, each.w, each.kind, int(each.loose), each.forced or None) for each in division.borders
    ]
    lines = plane.wkb_outward([border.geometry for border in division.borders])
    return FeatureSet("borders", "MultiLineString", plane.crs, fields, rows, lines)


def crossings_features(division: Division, plane: LocalPlane) -> FeatureSet:
    xy = plane.outward().points(np.array([(each.x, each.y) for each in division.crossings]))
    rows = [(each.name, each.source) for each in division.crossings]
    return FeatureSet("crossings_found", "Point", plane.crs, {"name": "text", "source": "text"}, rows, point_wkb(xy))


def cuts_features(division: Division, plane: LocalPlane) -> FeatureSet:
    """For each region, the candidates of every split that led to it."""
    fields = {"region": "int", "split": "int", "attempt": "int", "name": "text", "kind": "text"}
    fields |= {"n1": "int", "n2": "int", "allowed": "real", "verdict": "text"}
    tried = [
        ((region.number, step, attempt, cut.name, cut.kind, cut.n1, cut.n2, split.allowed, cut.verdict), cut)
        for region in division.regions
        for step, split in enumerate(region.splits, 1)
        for attempt, cut in enumerate(split.cuts, 1)
    ]
    cuts = list(dict.fromkeys(cut for _, cut in tried))
    lines = dict(zip(cuts, plane.wkb_outward([cut.geometry for cut in cuts])))
    return FeatureSet(
        "cuts", "MultiLineString", plane.crs, fields, [row for row, _ in tried], [lines[cut] for _, cut in tried]
    )
