"""Cuts a region in two along a line of the planner's, which need not reach its outline."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from shapely.ops import unary_union

from ...geometry import polyline, shapes
from ...geometry.segments import Segments

_AT_THE_OUTLINE_M = 0.05
_ON_THE_LINE_M = 1e-4


class Halves(NamedTuple):
    """The ground on either hand of a line, and the line, drawn on to the outline."""

    left: Any
    right: Any
    xy: np.ndarray


def halve(geometry: Any, xy: np.ndarray) -> Halves | None:
    """The polygon's two sides of a line; None if all of it lies on one side."""
    xy = polyline.without_repeats(xy)
    if len(xy) < 2:
        return None
    xy, ties = _drawn_on(geometry, xy)
    line = Segments.of([xy])
    faces = faces_of(geometry, [xy, *ties])
    is_left = [_lies_left(face, line) for face in faces]
    if all(is_left) or not any(is_left):
        return None
    left, right = ([face for face, side in zip(faces, is_left) if side == wanted] for wanted in (True, False))
    one, other = (side[0] if len(side) == 1 else unary_union(side) for side in (left, right))
    return Halves(one, other, xy)


def faces_of(geometry: Any, paths: list[np.ndarray]) -> list[Any]:
    """The pieces of a polygon between these paths."""
    faces = shapes.faces([*shapes.rings(geometry), *paths])
    inside = shapes.contains(geometry, np.reshape([shapes.inner_point(face) for face in faces], (-1, 2)))
    return [face for face, is_inside in zip(faces, inside) if is_inside]


def is_in_first(first: Any, second: Any, xy: np.ndarray) -> np.ndarray:
    """Whether each point lies in the first polygon; or, if it lies in neither, nearer to that."""
    found = shapes.contains(first, xy)
    others = np.flatnonzero(~found)
    strays = others[~shapes.contains(second, xy[others])]
    if len(strays):
        to_first, to_second = (Segments.of(shapes.rings(each)).nearest(xy[strays]).distance for each in (first, second))
        found[strays] = to_first < to_second
    return found


def _drawn_on(geometry: Any, xy: np.ndarray) -> tuple[np.ndarray, list[np.ndarray]]:
    """The line with each end that lies inside carried straight on, and ties for those that lie on the outline."""
    if len(xy) > 3 and not shapes.line(xy).is_simple:
        return xy, []
    shells = Segments.of([shapes.vertices(part.exterior) for part in shapes.parts(geometry, "Polygon")])
    reach = float(polyline.norm(np.ptp(shells.a, axis=0)))
    ties = []
    for _ in range(0 if (xy[0] == xy[-1]).all() else 2):
        xy = xy[::-1]
        tip = xy[0]
        if (tip < shells.a.min(axis=0) - _AT_THE_OUTLINE_M).any() or (
            tip > shells.a.max(axis=0) + _AT_THE_OUTLINE_M
        ).any():
            continue
        foot = shells.within(tip[None], _AT_THE_OUTLINE_M).best()
        if len(foot.query):
            # Rounding may leave an end a hair short, and a tie across the outline makes sure.
            east, north = polyline.unit(shells.b - shells.a)[foot.segment[0]] * 2 * _AT_THE_OUTLINE_M
            ties += [np.array([tip, foot.xy[0] + sign * np.array([-north, east])]) for sign in (1, -1)]
        elif shapes.contains(geometry, tip[None])[0]:
            heading = polyline.unit(tip - xy[1])
            distance = reach * shells.meetings(tip[None], (tip + reach * heading)[None]).along_query.min(initial=1.0)
            xy = np.vstack([tip + (distance + _AT_THE_OUTLINE_M) * heading, xy])
    return xy, ties


def _lies_left(face: Any, line: Segments) -> bool:
    """Whether the face is on the line's left hand: where they touch, or else where they come nearest."""
    rings = shapes.rings(face)
    outline = Segments.of(rings)
    feet = line.within((outline.a + outline.b) / 2, _ON_THE_LINE_M).best()
    headings = polyline.unit(line.b - line.a)
    # A face lies left of its outer ring if that runs anticlockwise, and left of a hole's ring if that does not.
    sense = np.sign([polyline.cross(xy[:-1] - xy[0], xy[1:] - xy[0]).sum() for xy in rings])
    sense[1:] *= -1
    along = polyline.dot((outline.b - outline.a)[feet.query], headings[feet.segment]) @ sense[outline.owner[feet.query]]
    if abs(along) > _ON_THE_LINE_M:
        return bool(along > 0)
    point = shapes.inner_point(face)
    foot = line.nearest(point[None])
    return bool(polyline.cross(headings[foot.segment[0]], point - foot.xy[0]) > 0)
