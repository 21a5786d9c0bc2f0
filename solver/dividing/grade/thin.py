"""Collapses parallel tracks and carriageways into one line.

The longest line of a bundle stands for it, so a border is always a line that the user drew.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

from ...geometry import polyline, shapes
from ...geometry.segments import Segments

BUNDLE_M = 40.0
_STEP_M = 20.0
_PARALLEL = np.cos(np.radians(20))
_PARALLEL_IN_BODY = np.cos(np.radians(40))


class _Samples:
    """Points along all the lines, each knowing whether its piece of line is kept."""

    def __init__(self, lines: Sequence[np.ndarray]) -> None:
        self.fences = [np.linspace(0, size, int(size / _STEP_M) + 2) for size in map(polyline.length, lines)]
        posts = [polyline.at(line, fence) for line, fence in zip(lines, self.fences)]
        self.xy = np.vstack([polyline.at(line, (f[1:] + f[:-1]) / 2) for line, f in zip(lines, self.fences)])
        self.heading = polyline.unit(np.vstack([post[1:] - post[:-1] for post in posts]))
        self.first = np.cumsum([0] + [len(post) - 1 for post in posts])
        self.line = np.repeat(np.arange(len(lines)), np.diff(self.first))
        self.kept = np.ones(len(self.xy), dtype=bool)

    def earlier_neighbours(self, axes: int, body: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Pairs of a sample and a near one on an earlier line, nearest first, and whether they run side by side."""
        early, late = cKDTree(self.xy).query_pairs(BUNDLE_M + 1, output_type="ndarray").reshape(-1, 2).T
        limit = np.full(len(early), _PARALLEL)
        if axes:
            # All that lies in a river's polygon is near its axis, however wide it is.
            wet = np.flatnonzero(shapes.contains(body, self.xy) & (self.line >= axes))
            early = np.concatenate([early, cKDTree(self.xy[: self.first[axes]]).query(self.xy[wet])[1]])
            late = np.concatenate([late, wet])
            limit = np.concatenate([limit, np.full(len(wet), _PARALLEL_IN_BODY)])
        parallel = np.abs(polyline.dot(self.heading[early], self.heading[late])) > limit
        order = np.lexsort((early, polyline.norm(self.xy[early] - self.xy[late]), late))
        order = order[(self.line[early] != self.line[late])[order]]
        return late[order], early[order], parallel[order]


def thin(lines: Sequence[np.ndarray], axes: int = 0, body: Any = None) -> list[tuple[int, np.ndarray]]:
    """What is left of each line beside those before it, tied to them where it was cut.

    The first `axes` lines are the axes of `body`, and are kept whole.
    """
    if len(lines) < 2:
        return list(enumerate(lines))
    samples = _Samples(lines)
    late, early, parallel = samples.earlier_neighbours(axes, body)
    bounds = np.searchsorted(late, samples.first)
    left: list[tuple[int, np.ndarray]] = []
    for index, line in enumerate(lines):
        pairs = np.arange(bounds[index], bounds[index + 1])
        pairs = pairs[samples.kept[early[pairs]]]
        if index < axes or len(pairs) == 0:
            left.append((index, line))
            continue
        first, count = samples.first[index], len(samples.fences[index]) - 1
        near, host = np.zeros(count, dtype=bool), np.full(count, -1)
        near[late[pairs] - first] = True
        beside = pairs[parallel[pairs]]
        doubled, nearest = np.unique(late[beside], return_index=True)
        host[doubled - first] = early[beside[nearest]]
        kept = _kept(near, host >= 0)
        # A scrap of track goes if it lies abreast of one line, but not if it leads on from that line's end.
        ahead = polyline.dot(samples.xy[host] - samples.xy[first : first + count], samples.heading[host])
        if (host >= 0).all() and np.ptp(samples.line[host]) == 0 and np.abs(ahead).max() < 0.75 * _STEP_M:
            kept[:] = False
        samples.kept[first : first + count] = kept
        left += [(index, piece) for piece in _remains(lines, samples, index, kept, host)]
    return left


def _kept(near: np.ndarray, doubled: np.ndarray) -> np.ndarray:
    kept = np.ones(len(near), dtype=bool)
    for start, end in polyline.runs(near):
        twins = np.flatnonzero(doubled[start:end]) + start
        if end - start == len(near) and len(twins) * 2 > len(near) and len(near) > 2 * BUNDLE_M / _STEP_M:
            kept[:] = False
        elif len(twins) > 2 * BUNDLE_M / _STEP_M:
            kept[0 if start == 0 else twins[0] : len(near) if end == len(near) else twins[-1] + 1] = False
    return kept


def _remains(
    lines: Sequence[np.ndarray], samples: _Samples, index: int, kept: np.ndarray, host: np.ndarray
) -> list[np.ndarray]:
    def foot(sample: int, point: np.ndarray) -> np.ndarray:
        """The nearest point on the kept piece of line that a sample stands for."""
        line = samples.line[sample]
        place = sample - samples.first[line]
        piece = polyline.between(lines[line], *samples.fences[line][place : place + 2])
        return Segments.of([piece]).nearest(point[None]).xy

    fence, pieces = samples.fences[index], []
    for start, end in polyline.runs(kept):
        if kept[start]:
            piece = polyline.between(lines[index], fence[start], fence[end])
            if start > 0:
                piece = np.vstack([foot(host[start - 1], piece[0]), piece])
            if end < len(kept):
                piece = np.vstack([piece, foot(host[end], piece[-1])])
            pieces.append(piece)
            continue
        # The dropped stretch may have been all that closed the gap between two of the lines beside it.
        hosts = host[start:end][host[start:end] >= 0]
        for hop in np.flatnonzero(samples.line[hosts[1:]] != samples.line[hosts[:-1]]):
            one, other = hosts[hop : hop + 2]
            pieces.append(np.vstack([foot(one, samples.xy[other]), foot(other, samples.xy[one])]))
    return [piece for piece in map(polyline.without_repeats, pieces) if len(piece) > 1]
