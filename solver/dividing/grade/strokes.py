"""Joins fragments end to end into long lines."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.spatial import cKDTree

from ...geometry import polyline
from ...geometry.network import chains
from ...geometry.segments import Segments

GAP_M = 25.0
_SAME_POINT_M = 0.002
_STRAIGHT_ON = np.cos(np.radians(50))


def strokes(pieces: Sequence[np.ndarray]) -> list[np.ndarray]:
    """The same lines whichever way, in whatever order and in however many pieces they were drawn."""
    # Twice, since copies that were chopped at different places match only once their idle vertices are gone.
    lines = _chains(_chains(pieces))
    if not lines:
        return []
    return _in_order(_follow(lines, _pair_ends(lines)))


def _in_order(lines: Sequence[np.ndarray]) -> list[np.ndarray]:
    tidy = [polyline.canonical(line) for line in lines]
    return sorted((line for line in tidy if len(line) > 1), key=lambda line: line[:2].tolist())


def _chains(pieces: Sequence[np.ndarray]) -> list[np.ndarray]:
    segments = Segments.of(pieces)
    if len(segments) == 0:
        return []
    ends = np.vstack([segments.a, segments.b])
    points, node = np.unique(ends[:, 0] + 1j * ends[:, 1], return_inverse=True)
    u, v = np.sort(node.reshape(2, -1), axis=0)
    key = np.unique(u * len(points) + v)
    xy = np.column_stack([points.real, points.imag])
    return _in_order([xy[chain] for chain in chains(key // len(points), key % len(points))])


def _pair_ends(lines: list[np.ndarray]) -> dict[int, int]:
    """Which end continues which. Line k has the ends 2k and 2k + 1."""
    tips = np.array([line[end] for line in lines for end in (0, -1)])
    out = np.array([polyline.heading_out(way) for line in lines for way in (line, line[::-1])])
    first, second = cKDTree(tips).query_pairs(GAP_M, output_type="ndarray").reshape(-1, 2).T
    gap = polyline.norm(tips[first] - tips[second])
    straightness = -polyline.dot(out[first], out[second])
    touching = gap <= _SAME_POINT_M
    crowd = np.bincount(np.concatenate([first[touching], second[touching]]), minlength=len(tips))
    alone = (crowd[first] == touching) & (crowd[second] == touching)
    size = np.array([polyline.length(line) for line in lines])
    fits = np.where(touching, alone | (straightness > _STRAIGHT_ON), alone & (straightness > _STRAIGHT_ON))
    fits &= (first // 2 != second // 2) | (size[first // 2] > 4 * GAP_M)
    partner: dict[int, int] = {}
    for pair in np.lexsort((second, first, np.round(gap / GAP_M - straightness, 9), ~touching)).tolist():
        one, other = int(first[pair]), int(second[pair])
        if fits[pair] and one not in partner and other not in partner:
            partner[one], partner[other] = other, one
    return partner


def _follow(lines: list[np.ndarray], partner: dict[int, int]) -> list[np.ndarray]:
    used: set[int] = set()
    joined = []
    for start in sorted(range(2 * len(lines)), key=lambda end: end in partner):
        pieces = []
        end: int | None = start
        while end is not None and end // 2 not in used:
            used.add(end // 2)
            pieces.append(lines[end // 2][::-1] if end % 2 else lines[end // 2])
            end = partner.get(end ^ 1)
        if pieces:
            joined.append(np.vstack([*pieces, pieces[0][:1]] if end == start else pieces))
    return joined
