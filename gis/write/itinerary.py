"""A plan as drivers read it: each route with its stops in order, in degrees."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...solver.findings import InputError
from ...solver.language import tr
from ..crs.projection import Projection, is_on_earth, wgs84
from ..feature_set import FeatureSet, vertices_of
from ..read.numbers import as_text
from ..read.table import folded

_NAMES = ("name", "名称", "店名", "客户名称", "shop", "retailer", "customer")
_ADDRESSES = ("address", "地址", "addr", "street")


@dataclass(frozen=True, eq=False)
class Itinerary:
    """One route as its driver gets it.

    `route` and `stops` are the layers' records; `track` and `places` their coordinates.
    """

    route: dict[str, Any]
    stops: list[dict[str, Any]]
    track: np.ndarray
    places: np.ndarray


def itineraries(feature_sets: Mapping[str, FeatureSet], need_degrees: bool = True) -> list[Itinerary]:
    routes, stops = feature_sets["routes"], feature_sets["stops"]
    on_earth = is_on_earth(routes.crs)
    if need_degrees and not on_earth:
        raise InputError("no_crs", tr("GPX and KML need degrees, and the retailers have no CRS. Name it (crs)."), "crs")
    projection = Projection(routes.crs, wgs84() if on_earth else "")
    records = stops.records()
    places = projection.points(np.array([vertices_of(wkb)[0] for wkb in stops.geometries if wkb]))
    rows: dict[str, list[int]] = {}
    for index in sorted(range(len(records)), key=lambda index: records[index]["seq"]):
        rows.setdefault(records[index]["route"], []).append(index)
    return [
        Itinerary(
            route,
            [records[k] for k in rows[route["route"]]],
            projection.points(vertices_of(wkb)),
            places[rows[route["route"]]],
        )
        for route, wkb in zip(routes.records(), routes.geometries)
        if wkb
    ]


def caption(stop: Mapping[str, Any]) -> str:
    """The retailer's name and address, where it has such fields."""
    values = {folded(field): as_text(value) for field, value in stop.items()}
    found = (next((values[field] for field in usual if values.get(field)), "") for usual in (_NAMES, _ADDRESSES))
    return ", ".join(filter(None, found))


def clock(hours: float) -> str:
    return "{}:{:02d}".format(*divmod(round(hours * 60), 60))


def figures(route: Mapping[str, Any]) -> str:
    return tr("{stops} stops · load {load:,g} · {km:,.1f} km · {time} h", time=clock(route["hours"]), **route)
