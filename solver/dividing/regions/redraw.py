"""Which lines are borders, once the planner has changed the regions or given them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...geometry import shapes
from ...geometry.network import junctions_on, split_at
from ...geometry.segments import Segments
from ..survey.owners import STRAIGHT, STREET
from ..survey.survey import Survey
from .cut import DraftRegion
from .given import outlines_of

_ON_A_LINE_M = 0.05


def redrawn(
    used: dict[str, Segments], drafts: Sequence[DraftRegion], survey: Survey, max_detour: float
) -> dict[str, Segments]:
    """The segments by their use, for these regions.

    Closures and splits inside a region are gone, and walls there are loose. What is new is the planner's own.
    """
    outlines = outlines_of([draft.geometry for draft in drafts])
    walls = _pieces(survey.grading.walls(max_detour), outlines)
    found = {"loose": walls.where(~_lies_on(walls, outlines))}
    for use in ("close", "split"):
        pieces = _pieces(used[use], outlines)
        found[use] = pieces.where(_lies_on(pieces, outlines))

    known = Segments.joined(walls, found["close"], found["split"], Segments.of(shapes.rings(survey.area)))
    own = _pieces(outlines, Segments.joined(known, survey.grading.segments, outlines))
    own = own.where(~_lies_on(own, known) & shapes.contains(survey.area, (own.a + own.b) / 2))
    return {**found, "own": _with_owners(own, survey)}


def _pieces(segments: Segments, others: Segments) -> Segments:
    """The segments, each once, and cut wherever the others meet them."""
    if len(segments) == 0:
        return segments
    network = split_at(segments, *junctions_on(segments, others))
    network = network.where(network.distinct())
    return Segments(network.xy[network.u], network.xy[network.v], segments.owner[network.source])


def _lies_on(segments: Segments, lines: Segments) -> np.ndarray:
    found = np.zeros(len(segments), dtype=bool)
    found[lines.within((segments.a + segments.b) / 2, _ON_A_LINE_M).query] = True
    return found


def _with_owners(segments: Segments, survey: Survey) -> Segments:
    """The segments, each owned by the stretch or the street that it runs along."""
    owner = np.full(len(segments), STRAIGHT)
    if len(segments):
        owner[_lies_on(segments, survey.roads.streets)] = STREET
        feet = survey.grading.segments.within((segments.a + segments.b) / 2, _ON_A_LINE_M).best()
        owner[feet.query] = survey.grading.segments.owner[feet.segment]
    return Segments(segments.a, segments.b, owner)
