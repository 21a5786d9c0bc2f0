"""Named main roads as may-divide lines, each with its detour."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...solver.dividing.grade.crossings import by_roads
from ...solver.dividing.grade.stretches import SHORTEST_M, measure
from ...solver.dividing.grade.strokes import strokes
from ...solver.dividing.grade.thin import BUNDLE_M, thin
from ...solver.geometry import polyline
from ...solver.geometry.segments import Segments
from .junctions import Junctions, is_free_flowing

_STEP_M = 25.0
# A traffic island at a junction makes no dual carriageway.
_SHORTEST_DUAL_M = 600.0


class Piece(NamedTuple):
    """A way of a main road. If it is one-way, `xy` runs with the traffic."""

    xy: np.ndarray
    oneway: bool


def graded(pieces: Sequence[Piece], roads: Segments, junctions: Junctions) -> Iterator[tuple[np.ndarray, float, bool]]:
    """One road's lines, each with its w and whether it is at street level.

    w is measured on a dual carriageway, and 0 where the road is undivided.
    """
    own_junctions = junctions.on([piece.xy for piece in pieces])
    carriageways = Segments.of([piece.xy for piece in pieces if piece.oneway])
    lines = sorted(strokes([piece.xy for piece in pieces]), key=lambda line: -polyline.length(line))
    for _, line in thin(lines):
        size = polyline.length(line)
        fences = np.linspace(0, size, int(size / _STEP_M) + 2)
        dual = _is_dual(polyline.at(line, fences), carriageways)
        for start, end in polyline.runs(dual):
            dual[start:end] &= fences[end] - fences[start] >= _SHORTEST_DUAL_M
        for start, end in polyline.runs(dual):
            part = polyline.between(line, fences[start], fences[end])
            if not dual[start]:
                yield part, 0.0, True
                continue
            crossings = by_roads(Segments.of([part]), roads).on(0)
            for low, high, w in measure(polyline.length(part), crossings, (True, True)):
                stretch = polyline.between(part, low, high)
                is_expressway = high - low >= SHORTEST_M and is_free_flowing(stretch, own_junctions, roads)
                yield stretch, float(round(w)), not is_expressway


def _is_dual(posts: np.ndarray, carriageways: Segments) -> np.ndarray:
    """For each step, whether one-way carriageways run beside it in both directions."""
    feet = carriageways.within((posts[1:] + posts[:-1]) / 2, BUNDLE_M)
    heading = polyline.unit(posts[1:] - posts[:-1])
    along = polyline.dot(heading[feet.query], polyline.unit(carriageways.b - carriageways.a)[feet.segment])
    steps = np.arange(len(heading))
    return np.isin(steps, feet.query[along > 0.8]) & np.isin(steps, feet.query[along < -0.8])
