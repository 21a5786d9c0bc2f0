"""All that is known of a city before any threshold is applied."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...cache import StageCache, digest
from ...findings import InputError
from ...geometry import shapes
from ...geometry.segments import Segments
from ...language import tr
from ...model.inputs import City
from ...model.overrides import Overrides
from ...progress import Progress
from ..grade.grading import Grading, measure_stretches
from ..grade.join import join
from .line_map import LineMap
from .road_lines import RoadLines
from .study_area import MARGIN_M, neighbour_pairs, off_the_lines, study_area


@dataclass(frozen=True, eq=False)
class Survey:
    """A city's study area, graded barriers and roads, which hold for any thresholds.

    `points` are the retailers, each moved off any line that it stands on. `inside` are those in the area.
    """

    key: str
    area: Any
    points: np.ndarray
    inside: np.ndarray
    grading: Grading
    line_map: LineMap
    roads: RoadLines


def survey(city: City, roads: RoadLines, overrides: Overrides, cache: StageCache, progress: Progress) -> Survey:
    plane = digest(city.retailers, None if city.area is None else city.area.wkb)
    barriers = cache.get("barriers", city.barriers, lambda: _digest_of_barriers(city))
    key = digest(plane, barriers, roads.key, city.crossings, overrides)

    def compute() -> Survey:
        progress.report(0.0, tr("Joining the barriers"))
        area = cache.get("area", plane, lambda: study_area(city.retailers, city.area))
        edge = Segments.of(shapes.rings(area))
        linework = cache.get("linework", (plane, barriers), lambda: join(city.barriers, area.bounds, cache, progress))
        progress.report(0.5, tr("Measuring the detours"))
        grading = measure_stretches(
            linework, area, MARGIN_M * (city.area is None), city.crossings, roads.segments, overrides
        )
        progress.check()
        points = off_the_lines(city.retailers, grading.segments, edge, area)
        inside = np.flatnonzero(shapes.contains(area, points))
        if len(inside) == 0:
            message = tr("No retailer lies in the study area. Check the area's layer and its CRS.")
            raise InputError("empty_area", message, "area")
        pairs = cache.get("pairs", plane, lambda: neighbour_pairs(city.retailers[inside]))
        progress.check()
        return Survey(key, area, points, inside, grading, LineMap.of(grading, edge, pairs), roads)

    return cache.get("survey", key, compute, 4)


def _digest_of_barriers(city: City) -> str:
    parts = [(each.geometry.wkb, (each.name, each.w, each.must, each.at_grade, each.grade)) for each in city.barriers]
    return digest(*(part for pair in parts for part in pair))
