"""Joins small regions to a neighbour, when the planner allows it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree
from shapely.ops import unary_union

from ...geometry import shapes
from ...geometry.segments import Segments
from ..grade.grading import Grading, Stretch
from .cut import DraftRegion

_TOUCHING_M = 0.01


class Merge(NamedTuple):
    """One merge: the smallest region, the one that it became part of, the barriers between, and all regions after."""

    small: DraftRegion
    merged: DraftRegion
    border: list[Stretch]
    drafts: list[DraftRegion]


def merge_small(drafts: list[DraftRegion], below: int, grading: Grading, points: np.ndarray) -> list[DraftRegion]:
    """The regions once none has fewer retailers than `below`."""
    each_merge = merges(drafts, grading, points)
    while len(drafts) > 1 and min(len(draft.members) for draft in drafts) < below:
        drafts = next(each_merge).drafts
    return drafts


def merges(drafts: list[DraftRegion], grading: Grading, points: np.ndarray) -> Iterator[Merge]:
    """Join the smallest region to its easiest neighbour, again and again until one is left."""
    while len(drafts) > 1:
        small = min(drafts, key=lambda draft: len(draft.members))
        others = [draft for draft in drafts if draft is not small]
        host, border = _easiest_neighbour(small, others, grading, points)
        merged = united(host, small)
        drafts = [merged if draft is host else draft for draft in others]
        yield Merge(small, merged, [stretch for stretch in border if stretch], drafts)


def united(host: DraftRegion, other: DraftRegion) -> DraftRegion:
    """Two regions as one, which keeps the history of the `host`."""
    geometry = shapes.polygonal(unary_union([host.geometry, other.geometry]))
    return DraftRegion(geometry, np.union1d(host.members, other.members), host.splits)


def _easiest_neighbour(
    small: DraftRegion, others: list[DraftRegion], grading: Grading, points: np.ndarray
) -> tuple[DraftRegion, list[Stretch | None]]:
    """The neighbour for which the least w on the border and the gap to its retailers sum to least; and that border."""
    box = small.geometry.envelope.buffer(2 * _TOUCHING_M)
    near = [other for other in others if box.intersects(other.geometry.envelope)]
    neighbours = [other for other in near if small.geometry.distance(other.geometry) <= _TOUCHING_M]
    if not neighbours:
        gaps = [small.geometry.distance(other.geometry) for other in others]
        neighbours = [other for other, gap in zip(others, gaps) if gap == min(gaps)]
    borders = {other: shared_border(small, other, grading) for other in neighbours}
    retailers = cKDTree(points[small.members])

    def difficulty(other: DraftRegion) -> tuple[float, float]:
        least_w = min((stretch.w if stretch else 0.0 for stretch in borders[other]), default=np.inf)
        gap = float(retailers.query(points[other.members])[0].min())
        return least_w + gap, gap

    host = min(neighbours, key=difficulty)
    return host, borders[host]


def shared_border(one: DraftRegion, other: DraftRegion, grading: Grading) -> list[Stretch | None]:
    """The stretches along which two regions touch, with None if a part of the border follows no barrier."""
    outline = Segments.of(shapes.rings(one.geometry))
    middles = (outline.a + outline.b) / 2
    shared = middles[np.unique(Segments.of(shapes.rings(other.geometry)).within(middles, _TOUCHING_M).query)]
    feet = grading.segments.within(shared, _TOUCHING_M).best()
    stretches = [grading.stretches[owner] for owner in np.unique(grading.segments.owner[feet.segment])]
    return [*stretches, *[None] * (len(feet.query) < len(shared))]
