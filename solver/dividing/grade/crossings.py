"""Finds where each line can be crossed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...geometry import polyline, shapes
from ...geometry.segments import NearestPoints, Segments

SNAP_M = 50.0
_ONE_CROSSING_M = 40.0
_SHALLOWEST = np.sin(np.radians(12))
_CLEAR_M = 0.5


class LinePositions(NamedTuple):
    """Places on lines: which line, and how many metres along it."""

    line: np.ndarray
    along: np.ndarray

    @staticmethod
    def joined(*groups: LinePositions) -> LinePositions:
        return LinePositions(*(np.concatenate(column) for column in zip(*groups)))

    def on(self, line: int) -> np.ndarray:
        return np.sort(self.along[self.line == line])


def by_roads(lines: Segments, roads: Segments) -> LinePositions:
    """Where roads lead off to both sides. A road that only ends on the line, or runs along it, crosses nothing."""
    met = roads.meetings(lines.a, lines.b, 0.05)
    heading = polyline.unit((lines.b - lines.a)[met.query])
    start, end = (polyline.cross(heading, tip[met.segment] - lines.a[met.query]) for tip in (roads.a, roads.b))
    left, right = np.maximum(start, end), -np.minimum(start, end)
    steep = left + right > _SHALLOWEST * roads.length[met.segment]
    through = np.minimum(left, right) > _CLEAR_M
    left, right = through | (steep & (left > 0.06)), through | (steep & (right > 0.06))
    real = left | right
    line, along = lines.owner[met.query][real], lines.station(met.query, met.along_query)[real]
    left, right = left[real], right[real]
    found = [group for group in groups(line, along) if left[group].any() and right[group].any()]
    # A real meeting, not their mean, so that the crossing lies on a road.
    chosen = np.array([group[len(group) // 2] for group in found], dtype=np.int64)
    return LinePositions(line[chosen], along[chosen])


def groups(line: np.ndarray, along: np.ndarray) -> list[list[int]]:
    """Places so close together that they are one crossing, like the two carriageways of a bridge."""
    found: list[list[int]] = []
    last_line, start = -1, 0.0
    order = np.lexsort((along, line))
    for index, this_line, place in zip(order.tolist(), line[order].tolist(), along[order].tolist()):
        if this_line != last_line or place - start > _ONE_CROSSING_M:
            found.append([])
            last_line, start = this_line, place
        found[-1].append(index)
    return found


def snapped(lines: Segments, points: np.ndarray | Sequence[Any], body: Any, blocks: np.ndarray) -> NearestPoints:
    """Each point on its nearest line, and on any other about as near. Barriers come before plain streets."""
    points = np.asarray(points, dtype=float).reshape(-1, 2)
    reach = np.full(len(points), SNAP_M)
    wet = shapes.contains(body, points)
    wet[Segments.of(shapes.rings(body)).within(points, SNAP_M / 2).query] = True
    reach[wet] = 20 * SNAP_M
    feet = lines.within(points, reach)
    feet = feet.where((feet.distance <= SNAP_M) | shapes.contains(body, feet.xy))
    feet = feet.best(group=feet.query * len(blocks) + lines.owner[feet.segment])
    rank = feet.distance + 20 * SNAP_M * ~blocks[lines.owner[feet.segment]]
    least = np.full(len(points), np.inf)
    np.minimum.at(least, feet.query, rank)
    return feet.where(rank <= least[feet.query] + 10)
