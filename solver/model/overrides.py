"""What the planner has said about barriers and regions. Each remark is tied to a place, so it outlives edits."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..cache import digest

Point = tuple[float, float]


@dataclass(frozen=True)
class Overrides:
    """The planner's own grades and crossings, which overrule what was measured.

    `grades` holds (x, y, grade), where the grade is must, may or ignore. A later remark wins.
    """

    grades: tuple[tuple[float, float, str], ...] = ()
    added_crossings: tuple[Point, ...] = ()
    removed_crossings: tuple[Point, ...] = ()


@dataclass(frozen=True, eq=False)
class Decision:
    """The planner's word on regions, held by the ground that they covered when it was given.

    | `kind` | `grounds` | `line` |
    | join, or open for removing a closure | the two regions | where they meet |
    | split | the two halves | the cut |
    | name | the region | none |
    """

    kind: str
    grounds: tuple[Any, ...]
    line: Any = None
    name: str = ""

    @cached_property
    def key(self) -> str:
        geometries = [each.wkb for each in (*self.grounds, self.line) if each is not None]
        return digest(self.kind, self.name, *geometries)
