"""All that is known of a city before any threshold is applied."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..findings import InputError
from ..geometry import shapes
from ..geometry.segments import Segments
from ..grade.grading import Grading, grade
from ..grade.join import join
from ..grade.overrides import Overrides
from ..inputs import City, Road
from ..language import tr
from ..memo import Memo, digest
from ..progress import Progress
from .close import LineMap
from .owners import STREET
from .study_area import MARGIN_M, neighbour_pairs, off_the_lines, study_area


@dataclass(frozen=True, eq=False)
class RoadLines:
    """The roads' segments, each owned by its road's index. `key` changes when anything about them does."""

    roads: tuple[Road, ...]
    segments: Segments
    key: str

    @classmethod
    def of(cls, roads: tuple[Road, ...]) -> RoadLines:
        lines = [
            (index, part) for index, road in enumerate(roads) for part in shapes.parts(road.geometry, "LineString")
        ]
        segments = Segments.of([shapes.vertices(part) for _, part in lines])
        owner = np.array([index for index, _ in lines], dtype=np.int64)[segments.owner]
        traits = [(road.oneway, road.speed, road.bridge, road.tunnel, road.motorway) for road in roads]
        return cls(roads, Segments(segments.a, segments.b, owner), digest(segments.a, segments.b, owner, traits))

    def trait(self, name: str, dtype: type = bool) -> np.ndarray:
        """One of `Road`'s fields, for each segment."""
        return np.array([getattr(road, name) or 0 for road in self.roads], dtype=dtype)[self.segments.owner]

    @cached_property
    def streets(self) -> Segments:
        """What a border may follow: all but tunnels, in an order that does not depend on the layer's."""
        ends = np.sort(np.column_stack([self.segments.a @ (1, 1j), self.segments.b @ (1, 1j)]), axis=1)
        ends = ends[~self.trait("tunnel")]
        ends = ends[np.lexsort((ends[:, 1], ends[:, 0]))]
        a, b = (np.column_stack([end.real, end.imag]) for end in ends.T)
        return Segments(a, b, np.full(len(a), STREET))


@dataclass(frozen=True, eq=False)
class Survey:
    """`points` are the retailers, each moved off any line that it stands on. `inside` are those in the area."""

    key: str
    area: Any
    points: np.ndarray
    inside: np.ndarray
    grading: Grading
    line_map: LineMap
    roads: RoadLines


def survey(city: City, overrides: Overrides, memo: Memo, progress: Progress) -> Survey:
    roads = memo.get("roads", city.roads, lambda: RoadLines.of(tuple(city.roads)))
    ground = digest(city.retailers, None if city.area is None else city.area.wkb)
    barriers = memo.get("barriers", city.barriers, lambda: _digest_of_barriers(city))
    key = digest(ground, barriers, roads.key, city.crossings, overrides)

    def compute() -> Survey:
        progress.report(0.0, tr("Joining the barriers"))
        area = memo.get("area", ground, lambda: study_area(city.retailers, city.area))
        edge = Segments.of(shapes.rings(area))
        linework = memo.get("linework", (ground, barriers), lambda: join(city.barriers, area.bounds, memo, progress))
        progress.report(0.5, tr("Measuring the detours"))
        grading = grade(linework, area, MARGIN_M * (city.area is None), city.crossings, roads.segments, overrides)
        progress.check()
        points = off_the_lines(city.retailers, grading.segments, edge, area)
        inside = np.flatnonzero(shapes.contains(area, points))
        if len(inside) == 0:
            message = tr("No retailer lies in the study area. Check the area's layer and its CRS.")
            raise InputError("empty_area", message, "area")
        pairs = memo.get("pairs", ground, lambda: neighbour_pairs(city.retailers[inside]))
        progress.check()
        return Survey(key, area, points, inside, grading, LineMap.of(grading, edge, pairs), roads)

    return memo.get("survey", key, compute, 4)


def _digest_of_barriers(city: City) -> str:
    return digest(*(part for each in city.barriers for part in (each.geometry.wkb, (each.name, each.w, each.must))))
