"""The must-divide lines as obstacles, with the gates in them."""

from __future__ import annotations

from typing import Any

import numpy as np
from shapely.geometry import Polygon

from ..dividing.grade.grading import Grading
from ..geometry import polyline, shapes
from ..geometry.segments import Segments

_AT_THE_EDGE_M = 0.01


def walls_and_gates(
    grading: Grading, max_detour: float, area: Any, sites: np.ndarray, reach: float
) -> tuple[list[np.ndarray], np.ndarray]:
    """The lines that straight legs must not cross, and the points where they may.

    A line that leaves the study area keeps its real course while that is known, and then goes on for `reach`.
    """
    must = [stretch for stretch in grading.stretches if stretch.grade(max_detour) == "must"]
    if not must:
        return [], np.empty((0, 2))
    walls = [xy for stretch in must for xy in (stretch.xy, *stretch.beyond)]
    gates = np.vstack([stretch.gates for stretch in must])
    return [*walls, *_rays(walls, area, reach), *_shores(walls, grading.body, sites, gates)], gates


def _rays(walls: list[np.ndarray], area: Any, reach: float) -> list[np.ndarray]:
    ends = [way for wall in walls for way in (wall, wall[::-1])]
    tips = np.array([way[0] for way in ends])
    edge, segments = Segments.of(shapes.rings(area)), Segments.of(walls)
    leaves = ~shapes.contains(area, tips)
    leaves[edge.within(tips, _AT_THE_EDGE_M).query] = True
    met = segments.within(tips, _AT_THE_EDGE_M)
    leaves[met.query[segments.owner[met.segment] != met.query // 2]] = False
    middle = np.array([area.centroid.x, area.centroid.y])
    rays = []
    for way in (ends[index] for index in np.flatnonzero(leaves)):
        outward, onward = polyline.unit(way[0] - middle), polyline.heading_out(way, 200.0)
        for heading in (onward, outward) if onward @ outward > 0.3 else (outward,):
            if not edge.blocks((way[0] + heading)[None], (way[0] + heading * reach)[None])[0]:
                rays.append(np.array([way[0], way[0] + heading * reach]))
                break
    return rays


def _shores(walls: list[np.ndarray], body: Any, sites: np.ndarray, gates: np.ndarray) -> list[np.ndarray]:
    """The outlines of lakes and hills, which block with their whole width unless a way leads into them."""
    middles = np.vstack([polyline.at(wall, [polyline.length(wall) / 2]) for wall in walls])
    ways_in = np.vstack([sites, gates])
    return [
        shapes.vertices(part.exterior)
        for part in shapes.parts(body, "Polygon")
        if shapes.contains(part, middles).any() and not shapes.contains(Polygon(part.exterior).buffer(1), ways_in).any()
    ]
