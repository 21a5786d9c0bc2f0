"""Where to park, as a layer: a line from each halt to each door that it serves."""

from __future__ import annotations

import numpy as np

from ...solver.geometry.polyline import norm, stations
from ...solver.model.results import Plan, Route
from ...solver.model.settings import Settings
from ...solver.planning.report.road_notes import LONG_WALK_M
from ...solver.travel.walking import SAME_HALT_M
from ..feature_set import FeatureSet, line_wkb
from ..read.inputs import JobInputs

# A van this near stands at the door.
_AT_THE_DOOR_M = 25.0


def parking_places(route: Route, doors: np.ndarray, settings: Settings) -> list[int | None]:
    """For each stop the number of its halt, among those that a driver must be told of; None for a stop at the door.

    They are the halts far from a door; and, if the driver may walk, those that serve several.
    """
    halt = np.cumsum(np.append(0, np.diff(stations(route.path)[route.visits]) > SAME_HALT_M))
    is_far = route.walks > (_AT_THE_DOOR_M if settings.walk else LONG_WALK_M)
    is_shared = np.append(False, (np.diff(halt) == 0) & (norm(np.diff(doors[route.stops], axis=0)) > 1))
    is_told = np.bincount(halt, is_far | (is_shared & bool(settings.walk))) > 0
    return [number or None for number in (np.cumsum(is_told) * is_told)[halt].tolist()]


def walks_features(plan: Plan, routes: FeatureSet, inputs: JobInputs, settings: Settings) -> FeatureSet:
    """The layer of walks. `park_at` numbers a route's halts; `first` is 1 for the first walk from each."""
    plane, doors = inputs.retailers.plane, inputs.city.retailers
    projection, rows, lines = plane.outward(), [], []
    for route, record in zip(plan.routes, routes.records()):
        numbers = parking_places(route, doors, settings)
        for place, (before, number) in enumerate(zip([None, *numbers], numbers)):
            if number is not None:
                metres = round(float(route.walks[place]), 1)
                rows.append((route.name, place + 1, number, int(number != before), metres, record["colour"]))
                ends = np.array([route.path[route.visits[place]], doors[route.stops[place]]])
                lines.append(line_wkb(projection.points(ends)))
    fields = {"route": "text", "seq": "int", "park_at": "int", "first": "int", "walk_m": "real", "colour": "text"}
    return FeatureSet("route_walks", "LineString", plane.crs, fields, rows, lines)
