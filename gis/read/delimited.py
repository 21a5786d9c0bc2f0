"""Reads CSV text into rows of cells."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter

from ...solver.findings import InputError
from ...solver.language import tr

_DELIMITERS = "\t;|,，；"
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[ ,;\t]*(\r\n|\n|\r)', re.IGNORECASE)
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')


def delimited_rows(text: str, label: str, subject: str) -> tuple[list[tuple[int, list[str]]], str]:
    """Each row with the number of its first line, and the delimiter."""
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        message = tr("{file} is not a text table. Save it as CSV or XLSX.", file=label)
        raise InputError("unreadable", message, subject)
    if hint := _EXCEL_HINT.match(text):
        delimiter, text = hint[1], "\n" + text[hint.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(text[:65_536], candidate))
    # A last line of our own shows whether a quote was left open: it would be swallowed.
    reader = _reader(text + "\n.", delimiter)
    rows, line = [], 1
    try:
        for cells in reader:
            rows.append((line, [_unwrapped(cell) for cell in cells]))
            line = reader.line_num + 1
    except (csv.Error, ValueError):
        rows.append((line, []))
    if rows[-1][1] != ["."]:
        message = tr(
            "{file}, row {number}: a quotation mark is never closed. The file may be cut off.",
            file=label,
            number=rows[-1][0],
        )
        raise InputError("cut_off", message, subject)
    return rows[:-1], delimiter


def _reader(text: str, delimiter: str):  # type: ignore[no-untyped-def]
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _unwrapped(cell: str) -> str:
    """The cell without the ="007" that exports write so that Excel keeps the zeros."""
    match = _KEPT_AS_TEXT.fullmatch(cell) if cell[:1] == "=" else None
    return match[1] if match else cell.strip()


def _fit(sample: str, delimiter: str) -> tuple[int, int]:
    """How many rows it gives one width, and that width. Decimal commas leave the header out, and so lose."""
    try:
        widths = Counter(len(cells) for cells in _reader(sample, delimiter) if len(cells) > 1)
    except csv.Error:
        return 0, 0
    return max(((count, width) for width, count in widths.items()), default=(0, 0))
