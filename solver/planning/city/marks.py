"""The marks that projects store, by which a route is known to be outdated."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ...cache import digest, to_a_decimetre
from ...dividing.survey.window import LEAST_MARGIN_M, Window
from ...model.inputs import REQUIREMENTS
from ...model.settings import routing_key
from ...model.vehicle import Vehicle
from .divided_city import DividedCity

# A mark begins with its kind. It takes in every road or, on a large map, those near its region. Versions 1.0 and 1.1
# took in every road, and did not round places.
_EVERY_ROAD, _NEARBY_ROADS, _UNROUNDED = "=", "~", ""


def region_marks(divided: DividedCity, earlier: Collection[str] = ()) -> dict[int, str]:
    """A key by region number, which changes with its retailers, the depots, the roads and the terms of routing.

    The keys are of the kind of any `earlier` ones, to be compared with them. Closures are left out, since they
    outdate only the routes that they touch.
    """
    city, roads, kind = divided.city, divided.survey.roads, _kind(divided, earlier)
    places = np.asarray if kind == _UNROUNDED else to_a_decimetre
    shared = digest(places(city.depots), _mark_of_the_roads(divided, kind), routing_key(divided.settings))
    if city.vehicles or city.depot_hours is not None:
        vehicles = tuple(map(_with_rounded_places, city.vehicles))
        shared = digest(shared, vehicles, city.depot_hours is not None and city.depot_hours.tolist())
    columns = [places(city.retailers), city.demand, *(() if city.service_min is None else (city.service_min,))]
    requirements = [*(getattr(city, name) for name in REQUIREMENTS), *(city.loads[name] for name in sorted(city.loads))]
    marks = {}
    for region in divided.division.regions:
        parts = [column[region.retailers] for column in columns]
        parts += [column[region.retailers].tolist() for column in requirements if column is not None]
        if divided.settings.cross_to_save is not None:
            # A line that is forced along a border changes no region, but stops the steps over it.
            box = np.add(region.geometry.bounds, (-1, -1, 1, 1))
            parts.append(places(divided.forced_lines.a[divided.forced_lines.touching_box(box)]))
        if kind == _NEARBY_ROADS and len(region.retailers):
            sites = Window.of(np.vstack([city.retailers[region.retailers], city.bases]))
            parts.append(roads.mark_within(sites.grown(LEAST_MARGIN_M, LEAST_MARGIN_M)))
        marks[region.number] = kind + digest(shared, *parts)
    return marks


def _kind(divided: DividedCity, earlier: Collection[str]) -> str:
    if not earlier:
        return _EVERY_ROAD if divided.survey.roads.window is None else _NEARBY_ROADS
    beginnings = {mark[:1] for mark in earlier}
    return next((kind for kind in (_NEARBY_ROADS, _EVERY_ROAD) if kind in beginnings), _UNROUNDED)


def _mark_of_the_roads(divided: DividedCity, kind: str) -> str | float:
    """What all regions take in of the roads: each of them, or on a large map just their number."""
    road_map = divided.road_map
    if kind == _NEARBY_ROADS:
        return road_map.count
    terms = divided.settings.speeds == "road", kind != _UNROUNDED
    return divided.cache.get("mark of roads", (road_map.key, terms), lambda: road_map.whole().lines.mark(*terms))


def _with_rounded_places(vehicle: Vehicle) -> Vehicle:
    start, end = (
        tuple(to_a_decimetre(place).tolist()) if isinstance(place, tuple) else place
        for place in (vehicle.start, vehicle.end)
    )
    return replace(vehicle, start=start, end=end)
