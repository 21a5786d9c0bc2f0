"""Finds a sheet's header, and the columns that say where each row is."""

from __future__ import annotations

import math
import re
from collections.abc import Collection
from typing import Any, NamedTuple

from ..cells.grid import Rows
from ..column_names import AXES, POSITION, UNITS, bare, column_named, mentions
from ..numbers import as_text, coordinate, coordinate_pair, number
from ..options import ReadOptions
from ..table import folded

WKT = re.compile(
    r"(SRID=[0-9]+; *)?((MULTI)?(POINT|LINESTRING|POLYGON|CURVE|SURFACE)|GEOMETRYCOLLECTION|CIRCULARSTRING"
    r"|COMPOUNDCURVE|CURVEPOLYGON) *(Z|M|ZM)? *(\(|EMPTY)",
    re.IGNORECASE,
)
_NO_UNIT = ("-", "–", "—")
_FARTHEST_HEADER = 50
_ROWS_JUDGED = 200
_PRECISE_PAIR = re.compile(r".*\.[0-9]{3}.*\.[0-9]{3}")


class Layout(NamedTuple):
    """Where a sheet's header is among its rows, and the columns that give a row's place.

    `form` is axes (a column each for x and y), pair (both in one), wkt, or empty for a table without places.
    """

    top: int
    form: str = ""
    columns: tuple[int, ...] = ()


def layout_with_places(rows: Rows, subject: str, options: ReadOptions) -> Layout | None:
    heads = [[as_text(cell) for cell in cells] for _, cells in rows[:_FARTHEST_HEADER]]
    given = [folded(name) if name else None for name in (options.x_field, options.y_field)]
    # The user's names are the retailers'. Another table may have the usual ones.
    unnamed: list[str | None] = [None, None]
    for wanted in (given, unnamed)[: 1 if subject == "retailers" else 2]:
        axes, single = _axes(heads, wanted), _one_column(rows, heads, {name for name in wanted if name})
        if single and single.form == "wkt" and not any(wanted):
            is_named = folded(heads[single.top][single.columns[0]]) == "wkt"
            if is_named or subject in ("barriers", "roads", "area", "regions"):
                return single
        if axes or single:
            return axes or single
    return None


def layout_without_places(rows: Rows, expected: Collection[str]) -> Layout | None:
    """The first row that has one of the expected names; with none expected, the fullest of the first rows."""
    heads = [[as_text(cell) for cell in cells] for _, cells in rows[:_FARTHEST_HEADER]]
    if not expected:
        return Layout(_fullest(heads)) if heads else None
    usual = set(map(bare, expected))
    return next((Layout(top) for top, names in enumerate(heads) if usual & set(map(bare, names))), None)


def _fullest(heads: list[list[str]]) -> int:
    """The row with the most words in it, which a title and a row of figures both lack."""
    counts = [sum(bool(name) and math.isnan(number(name)) for name in names) for names in heads]
    return counts.index(max(counts))


def _axes(heads: list[list[str]], wanted: list[str | None]) -> Layout | None:
    for top, names in enumerate(heads):
        exact = [folded(name) for name in names]
        for usual in AXES:
            x, y = (
                column_named(names, each) if name is None else exact.index(name) if name in exact else None
                for name, each in zip(wanted, usual)
            )
            if x is not None and y is not None and x != y:
                return Layout(top, "axes", (x, y))
    return None


def _one_column(rows: Rows, heads: list[list[str]], wanted: set[str]) -> Layout | None:
    """The one column that holds whole places, if any does. A fitting name settles between several."""
    found = []
    sample = [cells for _, cells in rows[:_ROWS_JUDGED]]
    for column in range(max(map(len, heads), default=0)):
        filled = [(k, cells[column]) for k, cells in enumerate(sample) if len(cells) > column and cells[column]]
        texts = [(k, cell) for k, cell in filled if isinstance(cell, str)]
        for form, reads in (("wkt", WKT.match), ("pair", coordinate_pair)):
            placed = [k for k, cell in texts if reads(cell)]
            if not placed or not placed[0] or 2 * len(placed) < sum(k > placed[0] for k, _ in filled):
                continue
            above = [names if len(names) > column and names[column] else [] for names in heads[: placed[0]]]
            if not any(above):
                continue
            is_usual = [bool(names) and _names_a_place(names[column], wanted) for names in above]
            top = _fullest([names if usual or not any(is_usual) else [] for names, usual in zip(above, is_usual)])
            is_evident = form == "wkt" or _PRECISE_PAIR.match(sample[placed[0]][column])
            if above[top] and (any(is_usual) or (is_evident and not wanted)):
                found.append((any(is_usual), Layout(top, form, (column,))))
    best = [layout for is_named, layout in found if is_named] or [layout for _, layout in found]
    shapes = [layout for layout in best if layout.form == "wkt"]
    return shapes[0] if len(shapes) == 1 else best[0] if len(best) == 1 else None


def _names_a_place(name: str, wanted: set[str]) -> bool:
    if wanted:
        return wanted == {folded(name)}
    return mentions(name, POSITION) or any(mentions(name, x) and mentions(name, y) for x, y in AXES)


def header_names(rows: Rows, layout: Layout) -> tuple[list[str], int]:
    """The name of each column, and the index of the first row under the header, which may take two rows."""
    number_of_top, cells = rows[layout.top]
    names, start = [as_text(cell) for cell in cells], layout.top + 1
    if layout.top and rows[layout.top - 1][0] == number_of_top - 1:
        upper = [as_text(cell) for cell in rows[layout.top - 1][1]]
        if _is_upper_row(upper, names, layout):
            names = _joined(upper, names)
    if start + 1 < len(rows) and _is_lower_row(rows[start][1], rows[start + 1][1], names, layout):
        lower, start = [as_text(cell) for cell in rows[start][1]], start + 1
        if not _repeats_in_other_words(lower, names, layout):
            names = _joined(names, lower)
    return names, start


def _is_upper_row(upper: list[str], names: list[str], layout: Layout) -> bool:
    """Whether the row above is part of the header: it names columns that have no name, or only a unit."""
    lower = names + [""] * len(upper)
    named = [column for column, name in enumerate(upper) if name]
    return len(named) > 1 and any(not lower[column] or _is_unit(lower[column]) for column in named)


def _is_lower_row(cells: list[Any], following: list[Any], names: list[str], layout: Layout) -> bool:
    """Whether the row below is part of the header: a translation, units, or the parts of a column."""
    lower = [as_text(cell) for cell in cells] + [""] * len(names)
    if any(not math.isnan(coordinate(cell)) or WKT.match(cell) or coordinate_pair(cell) for cell in lower if cell):
        return False
    if layout.columns and all(lower[column] == names[column] for column in layout.columns):
        return True
    upper, filled = names + [""] * len(lower), [column for column, cell in enumerate(lower) if cell]
    # Over anything but numbers, the words are those of a retailer without a place.
    heads_numbers = all(column < len(following) and not math.isnan(coordinate(following[column])) for column in filled)
    is_heading = any(not upper[column] for column in filled) or all(_is_unit(lower[column]) for column in filled)
    return (heads_numbers and is_heading) or _repeats_in_other_words(lower, names, layout)


def _repeats_in_other_words(lower: list[str], names: list[str], layout: Layout) -> bool:
    if layout.form != "axes" or len(lower) <= max(layout.columns):
        return False
    x, y = layout.columns
    return lower[x] != names[x] and any(mentions(lower[x], xs) and mentions(lower[y], ys) for xs, ys in AXES)


def _is_unit(name: str) -> bool:
    is_bracketed = name.startswith(tuple("([（【")) and name.endswith(tuple(")]）】"))
    return is_bracketed or name in ("°", *_NO_UNIT) or bare(name) in (*UNITS, "deg", "degrees", "度", "m", "min")


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """One name for each column of a header of two rows. A heading over several units goes with each of them."""
    width = max(len(upper), len(lower))
    names, heading = [], ""
    for above, below in zip(upper + [""] * (width - len(upper)), lower + [""] * (width - len(lower))):
        heading = above or heading
        if below in ("", above, *_NO_UNIT):
            names.append(above)
        elif heading and _is_unit(below):
            names.append(f"{heading} ({below.strip('()[]（）【】')})")
        else:
            names.append(below)
    return names
