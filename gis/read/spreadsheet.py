"""Reads a spreadsheet file into a table, by what it holds and not by how its name ends."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from ...solver.findings import Finding, InputError
from ...solver.language import tr
from ...solver.progress import Progress
from ..crs.projection import wkt_named
from .cells.delimited import delimited_grid
from .cells.grid import Grid
from .cells.other_workbooks import other_sheets
from .cells.workbook import unreadable_workbook, worksheets
from .encodings import decoded, guessed_encoding
from .options import ReadOptions
from .sheets.tabulating import layout_of, tabulated
from .table import Table, check_count, listed, missing_layer, several_layers

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_LARGEST_FILE = 500_000_000
_ZIP, _OLD_OFFICE, _OPEN_DOCUMENT = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"opendocument.spreadsheet"
# Titles, blank lines and cells of several lines make a file longer than its table.
_SPARE_LINES = 1000


def read_spreadsheet(
    path: Path,
    sheet: str,
    subject: str,
    options: ReadOptions,
    progress: Progress,
    expected: Collection[str] | None = None,
) -> Table:
    """The table in a file, or in its `sheet`. It must have coordinates, unless some `expected` columns are named."""
    if (size := path.stat().st_size) > _LARGEST_FILE:
        check_count(size, path.name, subject)
    with path.open("rb") as file:
        head = file.read(200)
    if head.startswith(_OLD_OFFICE) or (head.startswith(_ZIP) and (_OPEN_DOCUMENT in head or path.suffix == ".ods")):
        sheets = other_sheets(path, path.name, subject, progress)
    elif head.startswith(_ZIP):
        sheets = worksheets(path, sheet, path.name, subject, progress)
    elif head.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"<") and path.suffix.lower().startswith(".xls"):
        # Web systems export HTML under Excel's name.
        raise unreadable_workbook(path.name, subject)
    else:
        return _with_prj(from_text(path.read_bytes(), path.name, subject, options, progress, expected), path)
    return _from_sheets(sheets, sheet, path.name, subject, options, expected)


def from_text(
    data: bytes,
    label: str,
    subject: str,
    options: ReadOptions,
    progress: Progress,
    expected: Collection[str] | None = None,
) -> Table:
    check_count(data.count(b"\n") - _SPARE_LINES, label, subject)
    text, guessed = decoded(data, options.encoding, label, subject)
    guess = (guessed_encoding(label, guessed, subject),) if guessed else ()
    try:
        table = tabulated(delimited_grid(text, label, subject, progress), label, subject, options, expected)
    except InputError as error:
        if guess and error.code in ("no_coordinates", "missing_field"):
            raise InputError(error.code, f"{error.message} {guess[0].message}", error.subject) from None
        raise
    return replace(table, warnings=table.warnings + guess)


def _with_prj(table: Table, path: Path) -> Table:
    """The table with the CRS of the .prj file that GDAL writes beside a table of WKT."""
    prj = path.with_suffix(".prj")
    if table.crs or table.geometries is None or not prj.is_file():
        return table
    return replace(table, crs=wkt_named(prj.read_text(encoding="utf-8", errors="replace").strip()))


def _from_sheets(
    sheets: dict[str, Grid],
    wanted: str,
    label: str,
    subject: str,
    options: ReadOptions,
    expected: Collection[str] | None,
) -> Table:
    if wanted and wanted not in sheets:
        raise missing_layer(label, wanted, list(sheets), subject)
    usable = [wanted] if wanted else list(sheets)
    if len(usable) > 1:
        usable = [name for name in usable if layout_of(sheets[name], subject, options, expected)]
    if len(usable) > 1:
        raise several_layers(label, usable, subject)
    fullest = max(sheets, key=lambda name: len(sheets[name].rows), default="")
    return tabulated(sheets.get(usable[0] if usable else fullest, Grid([])), label, subject, options, expected)


def hidden_rows(table: Table, are_skipped: bool) -> Finding:
    values = {"file": table.label, "count": len(table.hidden)}
    values["rows"] = listed([table.row_number(index) for index in sorted(table.hidden)], 5)
    if are_skipped:
        message = tr("Hidden rows of {file}, left out: {count} (rows {rows}).", **values)
        return Finding("hidden_rows_skipped", message, "skip_hidden")
    message = tr(
        "Rows of {file} that are hidden or filtered out, and were read all the same: {count} (rows {rows}). "
        "To leave them out, set “Skip hidden rows” (skip-hidden).",
        **values,
    )
    return Finding("hidden_rows", message, "skip_hidden", (("skip_hidden", True),))
