"""Makes a table of a sheet's cells. Every row under the header is in it, is blank, repeats the header or is a sum."""

from __future__ import annotations

import itertools
import math
import re
import unicodedata
from collections.abc import Collection
from typing import Any

from ....solver.findings import Finding, InputError
from ....solver.language import tr
from ..cells.grid import Grid, Rows, TypedText
from ..cells.workbook import MOST_CELLS
from ..column_names import AMOUNT, mentions
from ..numbers import as_text, number
from ..options import ReadOptions
from ..table import Table, distinct_names, folded, is_blank, listed, missing_field
from .header import Layout, header_names, layout_with_places, layout_without_places
from .merges import unmerged
from .places import Places, from_axes, from_pairs, from_wkt
from .sums import is_called_a_sum, sum_rows, sums_of_coordinates

_LOOSE_MARK = re.compile("[\u0300-\u036f\u1160-\u11ff\u3099\u309a]")


def layout_of(grid: Grid, subject: str, options: ReadOptions, expected: Collection[str] | None) -> Layout | None:
    """The sheet's layout, if it holds a table of the kind wanted: with places, or else with `expected` columns."""
    return _layout(unmerged(grid)[0], subject, options, expected)


def _layout(rows: Rows, subject: str, options: ReadOptions, expected: Collection[str] | None) -> Layout | None:
    return layout_with_places(rows, subject, options) if expected is None else layout_without_places(rows, expected)


def tabulated(
    grid: Grid, label: str, subject: str, options: ReadOptions, expected: Collection[str] | None = None
) -> Table:
    """The table in a sheet. It must have coordinates, unless the names of some `expected` columns are given."""
    rows, copies = unmerged(grid)
    if not rows:
        raise InputError("empty_layer", tr("{file} is empty.", file=label), subject)
    layout = _layout(rows, subject, options, expected)
    if layout is None and expected is None:
        raise _no_coordinates(rows, label, subject, options)
    layout = layout or layout_without_places(rows, ()) or Layout(0)
    header, start = header_names(rows, layout)
    body = _body(grid, rows[start:], [cells for _, cells in rows[:start]], header, label, subject)
    places = _places(body, header, layout, options)
    mark = places.decimal_mark or "." * (grid.delimiter == ",")
    is_placed = list(places.is_placed)
    for index in sums_of_coordinates(body, places.xy):
        is_placed[index] = False
    sums = set(sum_rows(body, is_placed, mark) if layout.columns else _called_sums(body))
    warnings = [*grid.warnings, *_sums_left_out([body[index] for index in sorted(sums)], label, subject)]
    warnings += _rows_above(rows, layout, header, options, label, subject)
    is_kept = [index not in sums for index in range(len(body))]
    body = list(itertools.compress(body, is_kept))
    warnings += _count_merged_amounts_once(body, header, copies, options, label, subject)
    kept = [k for k, name in enumerate(header) if name or not all(is_blank(cells[k]) for _, cells in body)]
    names = distinct_names([" ".join(header[k].split()) or f"column{k + 1}" for k in kept])
    kinds, columns = zip(*(_typed([cells[k] for _, cells in body]) for k in kept))
    numbers = [line for line, _ in body]
    return Table(
        label,
        subject,
        places.crs,
        dict(zip(names, kinds)),
        list(zip(*columns)),
        numbers if places.geometries is None else range(1, len(body) + 1),
        None if places.geometries is None else list(itertools.compress(places.geometries, is_kept)),
        None if places.xy is None else places.xy[is_kept],
        _unplaced(body, layout, list(itertools.compress(places.is_placed, is_kept))),
        mark,
        tuple(warnings),
        sheet_rows=numbers,
        hidden=frozenset(index for index, line in enumerate(numbers) if line in grid.hidden),
        place_fields=tuple(names[kept.index(column)] for column in layout.columns),
        order_is_guessed=places.order_is_guessed,
        is_comma_separated=grid.delimiter == ",",
    )


def _body(grid: Grid, rows: Rows, head: list[list[Any]], header: list[str], label: str, subject: str) -> Rows:
    """The rows under the header, all as wide as it is. A workbook's header grows to take in unnamed columns."""
    # A long report repeats its title and header on every page.
    body = [(line, cells) for line, cells in rows if cells not in head[-2:] or not _is_wordy(cells)]
    width = max((index for index, name in enumerate(header) if name), default=0) + 1
    if grid.ends_abruptly and len(body) > 1:
        line, last = body[-1]
        if 1 < len(last) < min(width, len(body[-2][1])) and not any(map(is_called_a_sum, last)):
            message = tr("{file}, row {number}, stops short. The file may be cut off.", file=label, number=line)
            raise InputError("cut_off", message, subject)
    if not grid.delimiter:
        header += [""] * (max((len(cells) for _, cells in body), default=0) - len(header))
    if len(header) * len(body) > MOST_CELLS:
        message = tr("{file} has more than {most:,} cells, which is the limit.", file=label, most=MOST_CELLS)
        raise InputError("too_many", message, subject)
    for line, cells in body:
        if not all(map(is_blank, cells[len(header) :])):
            message = tr(
                "{file}, row {number}, has more cells than the header has names. Put a cell that holds the separator "
                "in quotation marks, or name every column.",
                file=label,
                number=line,
            )
            raise InputError("ragged_row", message, subject)
    return [(line, cells[: len(header)] + [""] * (len(header) - len(cells))) for line, cells in body]


def _is_wordy(cells: list[Any]) -> bool:
    return all(math.isnan(number(cell)) for cell in cells)


def _places(body: Rows, header: list[str], layout: Layout, options: ReadOptions) -> Places:
    columns = [[cells[column] for _, cells in body] for column in layout.columns]
    if layout.form == "axes":
        return from_axes(*columns)
    if layout.form == "pair":
        return from_pairs(columns[0], header[layout.columns[0]], options)
    if layout.form == "wkt":
        return from_wkt(columns[0])
    return Places(is_placed=[True] * len(body))


def _called_sums(body: Rows) -> list[int]:
    """In a table without places, the rows that begin with a word such as Total."""
    firsts = (next((cell for cell in cells if not is_blank(cell)), "") for _, cells in body)
    return [index for index, cell in enumerate(firsts) if is_called_a_sum(cell)]


def _unplaced(body: Rows, layout: Layout, is_placed: list[bool]) -> dict[int, str]:
    return {
        index: ", ".join(as_text(body[index][1][column])[:40] for column in layout.columns).strip(", ")
        for index, placed in enumerate(is_placed)
        if not placed
    }


def _typed(cells: list[Any]) -> tuple[str, list[Any]]:
    """A column's kind, and its values. It is text unless all its cells are of one other kind."""
    filled = [cell for cell in cells if not is_blank(cell)]
    kinds = {cell.kind if isinstance(cell, TypedText) else type(cell).__name__ for cell in filled}
    if kinds == {"date", "datetime"}:
        return "datetime", [None if is_blank(cell) else f"{cell}T00:00:00"[:19] for cell in cells]
    if kinds in ({"date"}, {"time"}, {"datetime"}, {"bool"}):
        return kinds.pop(), [None if is_blank(cell) else str(cell) for cell in cells]
    if "float" in kinds and all(isinstance(cell, float) or _is_whole(cell) for cell in filled):
        return "real", [None if is_blank(cell) else float(cell) for cell in cells]
    return "text", [_composed(cell) if isinstance(cell, str) else cell for cell in cells]


def _composed(text: str) -> str:
    """Plain text with each accent joined to its letter. macOS stores them apart, and the same id would not match."""
    return unicodedata.normalize("NFC", text) if not text.isascii() and _LOOSE_MARK.search(text) else str(text)


def _is_whole(cell: Any) -> bool:
    """Whether text is a whole number that loses nothing as a float: no leading zero, and few digits."""
    value = number(cell)
    return abs(value) < 1e15 and as_text(value) == cell and value.is_integer()


def _sums_left_out(sums: Rows, label: str, subject: str) -> list[Finding]:
    if not sums:
        return []
    message = tr(
        "{file}, row {number} (“{text}”), was taken for a sum and left out. All such rows: {rows}.",
        file=label,
        number=sums[0][0],
        text=next(as_text(cell)[:40] for cell in sums[0][1] if not is_blank(cell)),
        rows=listed([line for line, _ in sums], 20),
    )
    return [Finding("sum_left_out", message, subject)]


def _rows_above(
    rows: Rows, layout: Layout, header: list[str], options: ReadOptions, label: str, subject: str
) -> list[Finding]:
    """A warning of rows with a place that stand above the header, as after sorting a sheet with its header."""
    above = [(line, cells) for line, cells in rows[: layout.top] if len(cells) > max(layout.columns, default=math.inf)]
    lost = list(itertools.compress(above, _places(above, header, layout, options).is_placed))
    if not lost:
        return []
    message = tr(
        "{file}: these rows stand above the header, which is row {number}, and were left out: {rows}.",
        file=label,
        number=rows[layout.top][0],
        rows=listed([line for line, _ in lost], 50),
    )
    return [Finding("rows_above_header", message, subject)]


def _count_merged_amounts_once(
    body: Rows, header: list[str], copies: set[tuple[int, int]], options: ReadOptions, label: str, subject: str
) -> list[Finding]:
    """Set an amount that is merged over several rows to 0 in all but the first, and say so."""
    chosen = {folded(name) for name in (options.demand_field, options.service_field) if name}
    found = []
    for column, name in enumerate(header if copies else ()):
        if folded(name) not in chosen and not mentions(name, AMOUNT):
            continue
        copied = [(line, cells) for line, cells in body if (line, column) in copies and number(cells[column]) > 0]
        for _, cells in copied:
            cells[column] = "0"
        if copied:
            message = tr(
                "{file}, row {number}: “{field}” is merged with the row above. Such a cell is counted once.",
                file=label,
                number=copied[0][0],
                field=name,
            )
            found.append(Finding("merged_amount", message, subject))
    return found


def _no_coordinates(rows: Rows, label: str, subject: str, options: ReadOptions) -> InputError:
    header = max(([as_text(cell) for cell in cells if not is_blank(cell)] for _, cells in rows[:10]), key=len)
    for setting, name in (("x_field", options.x_field), ("y_field", options.y_field)):
        if name and folded(name) not in map(folded, header):
            return missing_field(label, name, header, setting)
    message = tr(
        "{file} has no clear pair of coordinate columns, such as lon and lat. Name them (x-field, y-field). "
        "Its columns are: {fields}.",
        file=label,
        fields=listed(header),
    )
    return InputError("no_coordinates", message, subject)
