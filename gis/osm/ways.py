"""Finds the ways that long lines were joined from."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...solver.geometry.segments import Segments
from .extract import Way

_ON_A_LINE_M = 0.1


def mostly_on(ways: Sequence[Way], lines: Sequence[np.ndarray]) -> list[Way]:
    """The ways that have more than half their length on these lines."""
    segments = Segments.of([way.xy for way in ways])
    covered = np.unique(Segments.of(lines).within((segments.a + segments.b) / 2, _ON_A_LINE_M).query)
    whole = np.bincount(segments.owner, segments.length, len(ways))
    part = np.bincount(segments.owner[covered], segments.length[covered], len(ways))
    return [way for way, is_on in zip(ways, 2 * part > whole) if is_on]
