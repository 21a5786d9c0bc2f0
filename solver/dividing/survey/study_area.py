"""The ground that is divided, and where the retailers stand on it."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.spatial import cKDTree

from ...findings import InputError
from ...geometry import polyline, shapes
from ...geometry.neighbours import neighbour_indexes
from ...geometry.network import distinct_points
from ...geometry.segments import Segments
from ...language import tr

MARGIN_M = 200.0
# An odd, tiny step, after which no point lies exactly on a line of round numbers.
_ASKEW = np.array([7.31e-4, 3.17e-4])
_ON_A_LINE_M = 0.01


def study_area(retailers: np.ndarray, given: Any) -> Any:
    if given is None:
        return shapes.line(np.vstack([retailers, retailers[:1]])).convex_hull.buffer(MARGIN_M, 4)
    area = shapes.polygonal(given)
    if area.is_empty:
        raise InputError("bad_area", tr("The study area has no polygon with an area."), "area")
    return area


def off_the_lines(points: np.ndarray, lines: Segments, edge: Segments | None = None, area: Any = None) -> np.ndarray:
    """The points, with any that lies on a line moved a hair towards its nearest neighbour that does not."""
    on_line = np.zeros(len(points), dtype=bool)
    for segments in (lines, edge):
        if segments is not None:
            on_line[segments.within(points, _ON_A_LINE_M).query] = True
    moved = points + _ASKEW
    clear = moved[~on_line] if area is None else moved[~on_line & shapes.contains(area, moved)]
    if area is not None and len(clear) == 0:
        clear = shapes.inner_point(area)[None]
    if on_line.any() and len(clear):
        towards = clear[cKDTree(clear).query(points[on_line])[1]]
        moved[on_line] += polyline.unit(towards - points[on_line]) * 5 * _ON_A_LINE_M
    return moved


def neighbour_pairs(points: np.ndarray) -> Segments:
    """A segment between each two retailers that have nobody between them."""
    xy = distinct_points(points) + _ASKEW
    first, second = neighbour_indexes(xy)
    return Segments(xy[first], xy[second])
