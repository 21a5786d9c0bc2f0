"""Reads QGIS features into a table."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from ....solver.findings import Finding
from ....solver.language import tr
from ....solver.progress import Progress
from ...interop.qt import plain
from ..cells.grid import Grid, TypedText
from ..options import ReadOptions
from ..sheets.tabulating import tabulated
from ..source import Source
from ..table import Table, check_count
from .parts import features_of

# The fields in which a project's copy of a spreadsheet keeps each row's number, and whether it was hidden.
SHEET_ROW, HIDDEN_ROW = "sheet_row", "hidden_row"
_ROWS_JUDGED = 5000
# What a GeoPackage says in place of a CRS.
_UNDEFINED = ("Undefined geographic SRS", "Undefined Cartesian SRS", "Undefined cartesian SRS", "Undefined SRS")


def from_features(
    source: Source, subject: str, options: ReadOptions, progress: Progress, expected: Collection[str] | None = None
) -> Table:
    """A layer's table. One without geometry must have coordinates, unless some `expected` columns are named."""
    rows, numbers, geometries = [], [], []
    features, is_part = features_of(source)
    for count, feature in enumerate(features):
        if count % 500 == 0:
            progress.check()
            check_count(count, source.label, subject)
        rows.append([plain(value) for value in feature.attributes()])
        numbers.append(feature.id())
        geometries.append(feature.geometry())
    sheet_rows = None if source.first_row is None else [max(number + source.first_row, 0) for number in numbers]
    if source.has_geometry or not source.fields:
        crs = "" if any(name in source.crs[:60] for name in _UNDEFINED) else source.crs
        table = Table(source.label, subject, crs, dict(source.fields), rows, numbers, geometries, sheet_rows=sheet_rows)
        return _as_its_sheet(replace(table, part_of=source.count) if is_part else table)
    kinds = [kind for _, kind in source.fields]
    cells = [list(map(_cell, row, kinds)) for row in rows]
    grid = Grid([(-1, [name for name, _ in source.fields]), *zip(sheet_rows or numbers, cells)])
    return tabulated(grid, source.label, subject, options, expected)


def first_garbled(table: Table) -> int | None:
    """The first row whose text has characters that could not be decoded."""
    columns = [index for index, kind in enumerate(table.fields.values()) if kind == "text"]
    rows = enumerate(table.rows[:_ROWS_JUDGED])
    return next((index for index, row in rows if any("\ufffd" in str(row[column]) for column in columns)), None)


def with_garbled_text_told(table: Table) -> Table:
    if (row := first_garbled(table)) is None:
        return table
    message = tr(
        "{place} has text that is not in the file's encoding, and is garbled. Save the file as UTF-8.",
        place=table.place(row),
    )
    return table.warned(Finding("garbled_text", message, table.subject))


def _cell(value: Any, kind: str) -> Any:
    return TypedText.of(value, kind) if isinstance(value, str) and kind != "text" else value


def _as_its_sheet(table: Table) -> Table:
    """A copy of a spreadsheet, with what it remembers of the sheet taken out of its fields."""
    if table.fields.get(SHEET_ROW) != "int":
        return table
    hidden = table.column(HIDDEN_ROW if table.fields.get(HIDDEN_ROW) == "int" else None)
    ours = {name for name in (SHEET_ROW, HIDDEN_ROW) if table.fields.get(name) == "int"}
    own = [index for index, name in enumerate(table.fields) if name not in ours]
    return replace(
        table,
        fields={name: kind for name, kind in table.fields.items() if name not in ours},
        rows=[[row[index] for index in own] for row in table.rows],
        sheet_rows=[number or 0 for number in table.column(SHEET_ROW)],
        hidden=frozenset(index for index, value in enumerate(hidden) if value),
    )
