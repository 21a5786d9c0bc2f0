"""Rivers, lakes, harbours and the sea, each as the line down its middle."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from shapely.geometry import box
from shapely.ops import linemerge, unary_union

from ...solver.cache import StageCache
from ...solver.dividing.grade.join import join
from ...solver.geometry import polyline, shapes
from ...solver.geometry.segments import Segments
from ...solver.model.inputs import Barrier
from ...solver.progress import Progress

_MARGIN_M = 600.0
_SMALLEST_POND_M2 = 4_000.0


def water_lines(
    waters: Sequence[Barrier], coast: Sequence[Any], bounds: Sequence[float], progress: Progress
) -> list[tuple[str, np.ndarray]]:
    """The waters as named lines. One layer holds one kind of geometry, so areas cannot stay areas."""
    window = box(*bounds).buffer(_MARGIN_M, join_style=2)
    areas = [each for each in waters if shapes.parts(each.geometry, "Polygon")]
    lines = [each for each in waters if each not in areas]
    wet = unary_union([shapes.polygonal(each.geometry) for each in areas] + sea(coast, window))
    bodies = [
        Barrier(part) for part in shapes.parts(wet.intersection(window), "Polygon") if part.area >= _SMALLEST_POND_M2
    ]
    shores = [Barrier(shapes.polygonal(each.geometry).intersection(window), each.name) for each in areas if each.name]
    shores = [each for each in shores if each.geometry.area >= _SMALLEST_POND_M2]
    linework = join([*bodies, *shores, *lines], window.bounds, StageCache(), progress)
    return [(linework.name_of(line.xy), line.xy) for line in linework.lines]


def sea(coast: Sequence[Any], window: Any) -> list[Any]:
    """The sea's polygons.

    The water is on a coastline's right. Where the extract cuts one off, it goes straight to the window's edge.
    """
    pieces = [shapes.vertices(part) for line in coast for part in shapes.parts(line, "LineString")]
    if not pieces:
        return []
    frame = shapes.rings(window)
    merged = [shapes.vertices(part) for part in shapes.parts(linemerge(shapes.multiline(pieces)), "LineString")]
    tips = np.array([line[end] for line in merged if (line[0] != line[-1]).any() for end in (0, -1)]).reshape(-1, 2)
    tips = tips[shapes.contains(window, tips)]
    feet = Segments.of(frame).nearest(tips).xy
    ties = [np.array([tip, foot + polyline.unit(foot - tip)]) for tip, foot in zip(tips, feet)]
    shore = Segments.of(pieces)
    middles, right = (shore.a + shore.b) / 2, polyline.unit(shore.b - shore.a)[:, ::-1] * (0.05, -0.05)
    return [
        face
        for face in shapes.faces([*frame, *pieces, *ties])
        if shore.length[shapes.contains(face, middles + right)].sum()
        > shore.length[shapes.contains(face, middles - right)].sum()
    ]
