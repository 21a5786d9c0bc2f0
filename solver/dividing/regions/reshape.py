"""Joins and parts regions by ground that was remembered, and so fits their outlines only to within rounding."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from shapely.geometry import MultiPolygon, Polygon
from shapely.ops import unary_union

from ...geometry import polyline, shapes
from .cut import DraftRegion
from .halve import faces_of, is_in_first

# Wider than any crack that rounding leaves between two outlines.
_HAIR_M = 0.005
_BESIDE_M = 0.1
_NO_WIDTH_M = 1e-5


def sealed(drafts: Sequence[DraftRegion]) -> DraftRegion:
    """The regions as one, with no crack between them."""
    whole = unary_union([draft.geometry for draft in drafts]).buffer(_HAIR_M, join_style=2)
    members = np.sort(np.concatenate([draft.members for draft in drafts]))
    return DraftRegion(_tidied(whole.buffer(-_HAIR_M, join_style=2)), members)


def handed_over(
    giver: DraftRegion, taker: DraftRegion, ground: Any, points: np.ndarray
) -> tuple[DraftRegion, DraftRegion]:
    """Two regions once one has given the other its part of this ground, unless that would leave it nobody."""
    halves = parted(giver, (ground, giver.geometry.difference(ground.buffer(_HAIR_M, join_style=2))), None, points)
    if len(halves) < 2:
        return giver, taker
    grown = replace(sealed([taker, halves[0]]), name=taker.name, number=taker.number)
    return replace(halves[1], name=giver.name, number=giver.number), grown


def parted(draft: DraftRegion, grounds: Sequence[Any], cut: np.ndarray | None, points: np.ndarray) -> list[DraftRegion]:
    """The region's parts on two grounds; itself, if one has nobody. New ground goes to the part beside it."""
    first, second = (ground.buffer(_HAIR_M, join_style=2) for ground in grounds)
    new_ground = shapes.polygonal(draft.geometry.difference(first).difference(second))
    pieces = [] if new_ground.is_empty else faces_of(new_ground, [] if cut is None else [_prolonged(cut, new_ground)])
    gained = [piece.buffer(_HAIR_M, join_style=2) for piece in pieces if _adjoins_first(piece, first, second)]
    side = unary_union([first, *gained]).difference(grounds[1])
    one, other = _tidied(draft.geometry.intersection(side)), _tidied(draft.geometry.difference(side))
    if one.is_empty or other.is_empty:
        return [draft]
    in_one = is_in_first(one, other, points[draft.members])
    if in_one.all() or not in_one.any():
        return [draft]
    return [DraftRegion(one, draft.members[in_one]), DraftRegion(other, draft.members[~in_one])]


def _tidied(geometry: Any) -> Any:
    """The polygons without the specks and spikes that rounding leaves, which would be invalid in another CRS."""
    polygons = []
    for part in shapes.parts(geometry, "Polygon"):
        shell, *holes = map(_without_spikes, shapes.rings(part))
        if len(shell) > 2:
            polygons.append(Polygon(shell, [hole for hole in holes if len(hole) > 2]))
    return shapes.polygonal(MultiPolygon(polygons))


def _without_spikes(ring: np.ndarray) -> np.ndarray:
    """A ring's corners, without those that repeat the one before or at which it turns right back."""
    xy = ring[:-1]
    while len(xy) > 2:
        back, on = np.roll(xy, 1, axis=0) - xy, np.roll(xy, -1, axis=0) - xy
        longer = np.maximum(polyline.norm(back), polyline.norm(on))
        is_spike = (polyline.dot(back, on) > 0) & (np.abs(polyline.cross(back, on)) < _NO_WIDTH_M * longer)
        is_repeat = polyline.norm(back) < _NO_WIDTH_M
        idle = is_repeat if is_repeat.any() else is_spike
        if not idle.any():
            break
        xy = xy[~idle]
    return xy


def _prolonged(cut: np.ndarray, ground: Any) -> np.ndarray:
    """The cut, carried straight on at both ends for as far as the ground could reach."""
    if (cut[0] == cut[-1]).all():
        return cut
    reach = np.hypot(*np.ptp(np.reshape(ground.bounds, (2, 2)), axis=0))
    start, end = (way[0] + reach * polyline.heading_out(way) for way in (cut, cut[::-1]))
    return np.vstack([start, cut, end])


def _adjoins_first(piece: Any, first: Any, second: Any) -> bool:
    """Whether the piece has more border with the first ground than with the second; with neither, is nearer."""
    rim = piece.buffer(_BESIDE_M, join_style=2)
    ours, theirs = ((rim.intersection(each).area, -piece.distance(each)) for each in (first, second))
    return ours >= theirs
