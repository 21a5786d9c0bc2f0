"""A plan as drivers read it: each route with its stops in order, in degrees."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...solver.findings import InputError
from ...solver.language import tr
from ..crs.antimeridian import within_the_map
from ..crs.projection import Projection, is_on_earth, wgs84
from ..feature_set import FeatureSet, vertices_of
from ..read.numbers import as_text
from ..results.duties import day_name, route_titles, turn_of


@dataclass(frozen=True, eq=False)
class Itinerary:
    """One route as its driver gets it.

    `route` and `stops` are the layers' records; `track` and `places` their coordinates. `day` is in words, and
    empty in a plan of one day. `halts` are the places at which to park, by the stops' `park_at`. `title` is what
    people call it.
    """

    route: dict[str, Any]
    stops: list[dict[str, Any]]
    track: np.ndarray
    places: np.ndarray
    day: str
    halts: dict[int, np.ndarray]
    title: str

    @property
    def name(self) -> str:
        return self.route["route"]

    @property
    def heading(self) -> str:
        return tr("Route {route}", route=self.name) if self.title == self.name else self.title

    @property
    def particulars(self) -> list[str]:
        """What the heading leaves out: the route's name, and the vehicle's type."""
        kind = as_text(self.route.get("type"))
        name = [] if self.title == self.name else [tr("Route {route}", route=self.name)]
        return name if kind in self.title else [*name, tr("Vehicle: {vehicle}", vehicle=kind)]


def itineraries(feature_sets: Mapping[str, FeatureSet], need_degrees: bool = True, cycle: int = 0) -> list[Itinerary]:
    """The routes in the order in which they are handed out: by day, vehicle, trip and name."""
    routes, stops = feature_sets["routes"], feature_sets["stops"]
    on_earth = is_on_earth(routes.crs)
    if need_degrees and not on_earth:
        raise InputError("no_crs", tr("GPX and KML need degrees, and the retailers have no CRS. Name it (crs)."), "crs")
    projection = Projection(routes.crs, wgs84() if on_earth else "")

    def located(xy: np.ndarray) -> np.ndarray:
        return within_the_map(projection.points(xy)) if on_earth else projection.points(xy)

    records = stops.records()
    places = located(np.array([vertices_of(wkb)[0] for wkb in stops.geometries if wkb]))
    rows: dict[str, list[int]] = {}
    for index in sorted(range(len(records)), key=lambda index: records[index]["seq"]):
        rows.setdefault(records[index]["route"], []).append(index)
    drawn = [(route, wkb) for route, wkb in zip(routes.records(), routes.geometries) if wkb]
    walks = feature_sets.get("route_walks")
    halts: dict[str, dict[int, np.ndarray]] = {}
    for walk, wkb in zip(walks.records(), walks.geometries) if walks else ():
        if wkb and walk["first"]:
            halts.setdefault(walk["route"], {})[walk["park_at"]] = located(vertices_of(wkb))[0]
    last_day = max([cycle, *(route.get("day") or 0 for route, _ in drawn)])
    titles = route_titles([route for route, _ in drawn], cycle)
    return [
        Itinerary(
            route,
            [records[k] for k in rows[route["route"]]],
            located(vertices_of(wkb)),
            places[rows[route["route"]]],
            day_name(route.get("day"), last_day),
            halts.get(route["route"], {}),
            titles[route["route"]],
        )
        for route, wkb in sorted(drawn, key=lambda each: turn_of(each[0]))
    ]
