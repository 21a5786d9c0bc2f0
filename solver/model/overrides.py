"""What the planner has said about the barriers. Each remark is tied to a place, so it outlives edits to a line."""

from __future__ import annotations

from dataclasses import dataclass

Point = tuple[float, float]


@dataclass(frozen=True)
class Overrides:
    """The planner's own grades and crossings, which overrule what was measured.

    `grades` holds (x, y, grade), where the grade is must, may or ignore. A later remark wins.
    """

    grades: tuple[tuple[float, float, str], ...] = ()
    added_crossings: tuple[Point, ...] = ()
    removed_crossings: tuple[Point, ...] = ()
