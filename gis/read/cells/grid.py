"""A sheet's cells as they stand, before any header is looked for."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ....solver.findings import Finding

Rows = list[tuple[int, list[Any]]]


class TypedText(str):
    """A cell that is a date, a time or a yes/no value, written as a feature set holds it. `kind` says which."""

    kind = "text"

    @classmethod
    def of(cls, text: str, kind: str) -> TypedText:
        cell = cls(text)
        cell.kind = kind
        return cell


class Merge(NamedTuple):
    """A cell that is merged over several rows: their first and last numbers, and its column from 0."""

    top: int
    bottom: int
    column: int


@dataclass(frozen=True, eq=False)
class Grid:
    """One sheet's rows of cells, each row with the number that Excel shows beside it.

    A cell is text, `TypedText` or a float. Whole numbers are text, so that no digit of a long id is lost.

    `hidden` are row numbers. `ends_abruptly` marks text without a last line end, which may have been cut off.
    """

    rows: Rows
    merges: list[Merge] = field(default_factory=list)
    hidden: set[int] = field(default_factory=set)
    delimiter: str = ""
    ends_abruptly: bool = False
    warnings: tuple[Finding, ...] = ()
