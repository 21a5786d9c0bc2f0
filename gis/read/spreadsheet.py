"""Finds the table in a spreadsheet: its header, its rows and its coordinates."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...solver.findings import Finding, InputError
from ...solver.language import tr
from ...solver.progress import Progress
from .delimited import delimited_rows
from .encodings import decoded
from .numbers import as_text, coordinate, decimal_mark, is_ambiguous
from .options import ReadOptions
from .table import Table, distinct_names, folded, is_blank, listed, missing_field
from .workbook import Rows, worksheets

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")
# Degrees come first, since they need no CRS.
_USUAL_NAMES = (
    ("lon lng long longitude longitud längengrad 经度 經度 东经", "lat latitude latitud breitengrad 纬度 緯度 北纬"),
    (
        "x easting east 横坐标 东坐标 x坐标 坐标x xcoord coordx pointx",
        "y northing north 纵坐标 北坐标 y坐标 坐标y ycoord coordy pointy",
    ),
)
_TOTAL = re.compile(r"(grand |sub-? ?)?(totals?|totaal|sum|summe|gesamt\w*|soma|[合总總小共] *[计計])( *[:(0-9].*)?")
_FARTHEST_HEADER = 50


def read_spreadsheet(path: Path, sheet: str, subject: str, options: ReadOptions, progress: Progress) -> Table:
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        return _from_workbook(path, sheet, subject, options, progress)
    return from_text(path.read_bytes(), path.name, subject, options)


def from_text(data: bytes, label: str, subject: str, options: ReadOptions) -> Table:
    text, guessed = decoded(data, options.encoding, label, subject)
    rows, delimiter = delimited_rows(text, label, subject)
    table = from_rows(rows, label, subject, options, ends_abruptly=not text.endswith(("\n", "\r")))
    warnings = table.warnings + ((guessed_encoding(label, guessed, subject),) if guessed else ())
    return replace(table, warnings=warnings, decimal_mark=table.decimal_mark or "." * (delimiter == ","))


def guessed_encoding(label: str, codec: str, subject: str) -> Finding:
    message = tr(
        "{file} names no encoding and was read as {encoding}. If names look wrong, name it (encoding).",
        file=label,
        encoding={"cp1252": "Windows-1252"}.get(codec, codec.upper()),
    )
    return Finding("encoding_guessed", message, subject)


def _from_workbook(path: Path, wanted: str, subject: str, options: ReadOptions, progress: Progress) -> Table:
    sheets = dict(worksheets(path, subject, progress))
    if wanted and wanted not in sheets:
        raise missing_layer(path.name, wanted, list(sheets), subject)
    usable = [name for name, rows in sheets.items() if _header(rows, subject, options) is not None]
    if not wanted and len(usable) > 1:
        raise several_layers(path.name, usable, subject)
    rows = sheets.get(wanted or next(iter(usable or sheets), ""), [])
    return from_rows(rows, path.name, subject, options)


def missing_layer(label: str, name: str, names: Sequence[str], subject: str) -> InputError:
    message = tr("{file} has no layer or sheet “{name}”. It has: {names}.", file=label, name=name, names=listed(names))
    return InputError("missing_layer", message, subject)


def several_layers(label: str, names: Sequence[str], subject: str) -> InputError:
    message = tr(
        "{file} holds several layers or sheets: {names}. Name one, as in “{file}|layername={first}”.",
        file=label,
        names=listed(names),
        first=names[0],
    )
    return InputError("several_layers", message, subject)


def from_rows(rows: Rows, label: str, subject: str, options: ReadOptions, ends_abruptly: bool = False) -> Table:
    rows = [(line, cells) for line, cells in rows if not all(map(is_blank, cells))]
    if (found := _header(rows, subject, options)) is None:
        raise _no_coordinates(rows, label, subject, options)
    top, x, y = found
    header = [as_text(cell) for cell in rows[top][1]]
    width = max(index for index, name in enumerate(header) if name) + 1
    # A long report repeats its header on every page.
    body = [(line, cells) for line, cells in rows[top + 1 :] if cells != rows[top][1]]
    if ends_abruptly and len(body) > 1 and len(body[-1][1]) < min(width, len(body[-2][1])) and _is_record(body[-1][1]):
        message = tr("{file}, row {number}, stops short. The file may be cut off.", file=label, number=body[-1][0])
        raise InputError("cut_off", message, subject)
    for line, cells in body:
        if not all(map(is_blank, cells[len(header) :])):
            message = tr(
                "{file}, row {number}, has more cells than the header has names. Put a cell that holds the separator "
                "in quotation marks, or name every column.",
                file=label,
                number=line,
            )
            raise InputError("ragged_row", message, subject)
        cells += [""] * (len(header) - len(cells))
    body = [(line, cells) for line, cells in body if not _is_total(cells, x, y)]
    kept = [k for k, name in enumerate(header) if name or not all(is_blank(cells[k]) for _, cells in body)]
    names = distinct_names([header[k] or f"column{k + 1}" for k in kept])
    table = Table(
        label,
        subject,
        "",
        dict.fromkeys(names, "text"),
        [[cells[k] for k in kept] for _, cells in body],
        [line for line, _ in body],
    )
    return _placed(table, names[kept.index(x)], names[kept.index(y)])


def _placed(table: Table, x: str, y: str) -> Table:
    columns = table.column(x), table.column(y)
    mark = decimal_mark(columns[0] + columns[1])
    if not mark and any(map(is_ambiguous, columns[0] + columns[1])):
        # As thousands, 117,123 and 36,651 would need a CRS; as degrees they are a place.
        mark = "," if all(not abs(coordinate(cell, ",")) > 180 for cell in columns[0] + columns[1]) else "."
    xy = np.array([[coordinate(cell, mark) for cell in column] for column in columns]).T.reshape(-1, 2)
    unplaced = {
        index: ", ".join(as_text(column[index])[:40] for column in columns).strip(", ")
        for index in np.flatnonzero(np.isnan(xy).any(axis=1)).tolist()
    }
    xy[list(unplaced)] = np.nan
    return replace(table, xy=xy, unplaced=unplaced, decimal_mark=mark)


def _header(rows: Rows, subject: str, options: ReadOptions) -> tuple[int, int, int] | None:
    """The header's index among the rows, and the columns of x and y."""
    for index, (_, cells) in enumerate(rows[:_FARTHEST_HEADER]):
        names = [folded(cell) for cell in cells]
        given = [folded(name) if name else None for name in (options.x_field, options.y_field)]
        # The user's names are the retailers'. Another table may have the usual ones.
        for wanted in (given, [None, None])[: 1 if subject == "retailers" else 2]:
            for usual in _USUAL_NAMES:
                x, y = (_column(names, name, words.split()) for name, words in zip(wanted, usual))
                if x is not None and y is not None and x != y:
                    return index, x, y
    return None


def _column(names: list[str], wanted: str | None, usual: list[str]) -> int | None:
    if wanted is not None:
        return names.index(wanted) if wanted in names else None
    exact = [k for k, name in enumerate(names) if re.sub(r"[(\[].*|[\W_]", "", name) in usual]
    words = [set(re.findall(r"[^\W\d_]+", name)) for name in names]
    loose = [
        k for k, name in enumerate(names) if words[k] & set(usual) or any(w in name for w in usual if w > "\u3000")
    ]
    # Of two columns such as “Baidu lng” and “GPS lng”, neither is taken on trust.
    return exact[0] if len(exact) == 1 else loose[0] if len(loose) == 1 else None


def _no_coordinates(rows: Rows, label: str, subject: str, options: ReadOptions) -> InputError:
    if not rows:
        return InputError("empty_layer", tr("{file} is empty.", file=label), subject)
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


def _is_record(cells: list[Any]) -> bool:
    return len(cells) > 1 and not any(_TOTAL.fullmatch(folded(cell)) for cell in cells)


def _is_total(cells: list[Any], x: int, y: int) -> bool:
    """Whether the row is a sum. A filling station named Total has coordinates, and is a retailer."""
    if not (is_blank(cells[x]) or is_blank(cells[y]) or np.isnan(coordinate(cells[x]) + coordinate(cells[y]))):
        return False
    return _TOTAL.fullmatch(folded(next(cell for cell in cells if not is_blank(cell)))) is not None
