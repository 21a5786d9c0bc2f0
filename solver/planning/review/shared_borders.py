"""The borders between neighbouring regions, and the vehicles that each one costs."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...dividing.grade.grading import Grading
from ...dividing.regions.given import outlines_of
from ...geometry import shapes
from ...geometry.network import split_at
from ...geometry.segments import Segments
from ..city.divided_city import DividedCity
from .loads import Loads

# Polygons that were drawn by hand seldom touch exactly.
_TOUCHING_M = 5.0
_SHORTEST_M = 20.0
_ON_A_LINE_M = 0.05


@dataclass(frozen=True, eq=False)
class SharedBorder:
    """All the border between two regions, which are named by their numbers, the lower first.

    `along` is the barrier that it mostly follows. `saves` is the vehicles that joining them would save, by load;
    None without a capacity.
    """

    one: int
    other: int
    geometry: Any
    along: str
    saves: int | None


def shared_borders(divided: DividedCity, loads: Loads) -> list[SharedBorder]:
    """The borders, dearest first. Of two that cost alike, the one that cuts off fewer retailers comes first."""
    regions = divided.division.regions
    outlines = outlines_of([region.geometry for region in regions])
    # A long edge may have several neighbours, so it is cut at their corners.
    corners = outlines.within(outlines.a, _TOUCHING_M)
    corners = corners.where(outlines.owner[corners.query] != outlines.owner[corners.segment])
    network = split_at(outlines, corners.segment, corners.along_segment)
    pieces = Segments(network.xy[network.u], network.xy[network.v], outlines.owner[network.source])
    feet = outlines.within((pieces.a + pieces.b) / 2, _TOUCHING_M)
    feet = feet.where(pieces.owner[feet.query] != outlines.owner[feet.segment]).best()
    ours, theirs = pieces.owner[feet.query], outlines.owner[feet.segment]

    found: list[tuple[int, int, int, SharedBorder]] = []
    for pair in np.unique((ours * len(regions) + theirs)[ours < theirs]).tolist():
        first, second = divmod(pair, len(regions))
        shared = pieces.where(feet.query[(ours == first) & (theirs == second)])
        if shared.length.sum() >= _SHORTEST_M:
            one, other = regions[first], regions[second]
            line, along = shapes.multiline(split_at(shared).paths()), _followed(shared, divided.survey.grading)
            border = SharedBorder(one.number, other.number, line, along, loads.saved(one.retailers, other.retailers))
            found.append((-(border.saves or 0), min(len(one.retailers), len(other.retailers)), len(found), border))
    return [border for *_, border in sorted(found)]


def _followed(border: Segments, grading: Grading) -> str:
    feet = grading.segments.within((border.a + border.b) / 2, _ON_A_LINE_M).best()
    metres = np.bincount(grading.segments.owner[feet.segment], border.length[feet.query])
    names = (grading.stretches[index].name for index in np.argsort(-metres, kind="stable") if metres[index] > 1)
    return next(filter(None, names), "")
