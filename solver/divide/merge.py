"""Joins small regions to a neighbour, when the planner allows it."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree
from shapely.ops import unary_union

from ..geometry import shapes
from ..geometry.segments import Segments
from ..grade.grading import Grading
from .cut import DraftRegion

_TOUCHING_M = 0.01


def merge_small(drafts: list[DraftRegion], below: int, grading: Grading, points: np.ndarray) -> list[DraftRegion]:
    drafts = list(drafts)
    while len(drafts) > 1:
        small = min(drafts, key=lambda draft: len(draft.members))
        if len(small.members) >= below:
            break
        drafts.remove(small)
        host = min(drafts, key=lambda other: _difficulty(small, other, grading, points))  # noqa: B023 (called at once)
        geometry = shapes.polygonal(unary_union([host.geometry, small.geometry]))
        drafts[drafts.index(host)] = DraftRegion(geometry, np.union1d(host.members, small.members), host.splits)
    return drafts


def _difficulty(
    small: DraftRegion, other: DraftRegion, grading: Grading, points: np.ndarray
) -> tuple[float, float, float]:
    """A sort key for joining two regions: neighbours first, then the least w between them, then the nearest."""
    gap = small.geometry.distance(other.geometry)
    nearest = float(cKDTree(points[small.members]).query(points[other.members])[0].min())
    if gap > _TOUCHING_M:
        return gap, np.inf, nearest
    outline = Segments.of(shapes.rings(small.geometry))
    middles = (outline.a + outline.b) / 2
    shared = middles[np.unique(Segments.of(shapes.rings(other.geometry)).within(middles, _TOUCHING_M).query)]
    feet = grading.segments.within(shared, _TOUCHING_M).best()
    w = [grading.stretches[owner].w for owner in grading.segments.owner[feet.segment]]
    return 0.0, 0.0 if len(w) < len(shared) else min(w, default=np.inf), nearest
