"""The barriers that the planner drew, as a layer that can be given again with `--grade-field grade`."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ...solver.dividing.grade.grading import Grading, Stretch
from ...solver.geometry import polyline, shapes
from ...solver.model.inputs import Barrier
from ..crs.local_plane import LocalPlane
from ..feature_set import FeatureSet

DRAWN_BARRIERS = "drawn_barriers"
_SAMPLES = 25
_ON_THE_LINE_M = 1.0


def drawn_barriers_features(drawn: Sequence[Barrier], grading: Grading, plane: LocalPlane) -> FeatureSet:
    """Each line with the grade that it has now: must, unless the planner has regraded it or had it measured."""
    rows = []
    for barrier in drawn:
        grade, w = "must" if barrier.must else "", barrier.w
        if (stretch := _main_stretch(barrier, grading)) is not None:
            grade, w = stretch.forced, stretch.w if math.isfinite(stretch.w) else None
        rows.append((barrier.name or None, w, grade or None))
    lines = plane.wkb_outward([barrier.geometry for barrier in drawn])
    return FeatureSet(
        DRAWN_BARRIERS, "MultiLineString", plane.crs, {"name": "text", "w_m": "real", "grade": "text"}, rows, lines
    )


def _main_stretch(barrier: Barrier, grading: Grading) -> Stretch | None:
    """The stretch that most of the line became; None if it lies outside the study area."""
    lines = [shapes.vertices(part) for part in shapes.parts(barrier.geometry, "LineString")]
    points = [polyline.at(xy, np.linspace(0, polyline.length(xy), _SAMPLES + 2)[1:-1]) for xy in lines]
    feet = grading.segments.within(np.reshape(points, (-1, 2)), _ON_THE_LINE_M).best()
    owners = [each for each in grading.segments.owner[feet.segment] if grading.stretches[each].drawn == barrier.must]
    return grading.stretches[np.bincount(owners).argmax()] if owners else None
