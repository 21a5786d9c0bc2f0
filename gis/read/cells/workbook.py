"""Reads an XLSX workbook into rows of cells.

GDAL's driver would guess a header and each column's type, and knows neither merged cells nor hidden rows. openpyxl
comes only with the Windows installer.
"""

from __future__ import annotations

import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ....solver.findings import Finding, InputError
from ....solver.language import tr
from ....solver.progress import Progress
from ..table import listed
from .cell_formats import BUILT_IN, EXACT_DIGITS, CellFormat, cell_format, from_iso, shown
from .grid import Grid, Merge, Rows, TypedText
from .package import Package, attributes, element_text

_WIDEST = 16_384
MOST_CELLS = 60_000_000
_RANGE = re.compile(r"([A-Z]+)([0-9]+):[A-Z]+([0-9]+)")
_GENERAL = CellFormat()
_YES = ("1", "true")
_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, LookupError, ValueError, RuntimeError, OSError, OverflowError)


def worksheets(path: Path, wanted: str, label: str, subject: str, progress: Progress) -> dict[str, Grid]:
    """The sheet that is wanted, if there is one of that name; or else every visible sheet. Each is by its name."""
    try:
        with zipfile.ZipFile(path) as archive:
            package = Package(archive)
            main = package.links("").get("officeDocument", "xl/workbook.xml")
            book, sheets = _Workbook(package, main, label, subject), package.tags(main, "sheet")
            visible = [sheet for sheet in sheets if sheet.get("state", "visible") == "visible"]
            chosen = [sheet for sheet in sheets if sheet["name"] == wanted] or visible
            return {sheet["name"]: book.grid(sheet["id"], progress) for sheet in chosen}
    except _FAULTS:
        raise unreadable_workbook(label, subject) from None


def unreadable_workbook(label: str, subject: str) -> InputError:
    message = tr(
        "{file} is cut off, damaged, locked by a password or no XLSX workbook. Save it again as XLSX or CSV.",
        file=label,
    )
    return InputError("unreadable", message, subject)


class _Workbook:
    """What a workbook's sheets share: its strings, its number formats and its calendar."""

    def __init__(self, package: Package, main: str, label: str, subject: str) -> None:
        self._package, self._links, self._label, self._subject = package, package.links(main), label, subject
        self._strings = list(self._shared_strings(self._links.get("sharedStrings", "xl/sharedStrings.xml")))
        self._formats = self._cell_formats(self._links.get("styles", "xl/styles.xml"))
        self._from_1904 = any(each.get("date1904") in _YES for each in package.tags(main, "workbookPr"))

    def _shared_strings(self, part: str) -> Iterator[str]:
        text = ""
        for opens, name, reader in self._package.events(part) if self._package.has(part) else ():
            if opens and name == "t":
                text += element_text(reader)
            elif opens and name == "rPh":
                reader.skipCurrentElement()
            elif name == "si" and not opens:
                yield text.strip()
                text = ""

    def _cell_formats(self, part: str) -> dict[str, CellFormat]:
        """The number format of each cell style, by the style's index."""
        codes = {str(number): code for number, code in BUILT_IN.items()}
        styles: list[str] = []
        for opens, name, reader in self._package.events(part) if self._package.has(part) else ():
            if opens and name == "numFmt":
                codes[attributes(reader)["numFmtId"]] = attributes(reader)["formatCode"]
            elif opens and name == "cellXfs":
                styles.clear()
            elif opens and name == "xf":
                styles.append(codes.get(attributes(reader).get("numFmtId", ""), ""))
        formats = {code: cell_format(code) for code in set(styles)}
        return {str(index): formats[code] for index, code in enumerate(styles)}

    def grid(self, link: str, progress: Progress) -> Grid:
        rows: Rows = []
        merges, hidden, rounded, uncalculated = [], set(), [], []
        column = size = 0
        kind = style = formula = ""
        value: Any = None
        for opens, name, reader in self._package.events(self._links[link]):
            if name == "c" and opens:
                cell = reader.attributes()
                kind, style, formula, value = str(cell.value("t")), str(cell.value("s")), "", None
                column = _column(str(cell.value("r"))) or column + 1
            elif name == "c":
                if value is None and formula:
                    value = formula
                    uncalculated.append(rows[-1][0])
                size += _put(rows[-1][1], column, value)
            elif not opens:
                continue
            elif name == "v":
                stored = element_text(reader).strip()
                value = self._value(stored, kind, style) if stored or kind == "str" else None
                if kind in ("", "n") and isinstance(value, str) and _is_rounded(stored, value):
                    rounded.append((rows[-1][0], value))
            elif name == "t":
                value = f"{value or ''}{element_text(reader)}"
            elif name == "f":
                formula = "=" + element_text(reader)
            elif name in ("rPh", "extLst"):
                reader.skipCurrentElement()
            elif name == "row":
                progress.check()
                if size > MOST_CELLS:
                    raise OverflowError(size)
                row, column = attributes(reader), 0
                rows.append((int(row.get("r", rows[-1][0] + 1 if rows else 1)), []))
                if row.get("hidden") in _YES:
                    hidden.add(rows[-1][0])
            elif name == "mergeCell" and (area := _RANGE.fullmatch(attributes(reader).get("ref", "").upper())):
                merges.append(Merge(int(area[2]), int(area[3]), _column(area[1]) - 1))
        return Grid(rows, merges, hidden, warnings=tuple(self._warnings(rounded, uncalculated)))

    def _value(self, stored: str, kind: str, style: str) -> Any:
        if kind == "s":
            return self._strings[int(stored)]
        if kind == "b":
            return TypedText.of("true" if stored in _YES else "false", "bool")
        form = self._formats.get(style or "0", _GENERAL)
        if kind == "d":
            return from_iso(stored, form)
        return shown(stored, form, self._from_1904) if kind in ("", "n") else stored

    def _warnings(self, rounded: list[tuple[int, str]], uncalculated: list[int]) -> Iterator[Finding]:
        if rounded:
            message = tr(
                "{file}, row {number}: Excel keeps only 15 digits of a number, so it has rounded these ids: {ids}. "
                "Export them again, as text.",
                file=self._label,
                number=rounded[0][0],
                ids=listed([digits for _, digits in rounded], 3),
            )
            yield Finding("rounded_ids", message, self._subject)
        if uncalculated:
            message = tr(
                "{file}, row {number}: a formula has never been calculated. Open the file in Excel, and save it.",
                file=self._label,
                number=uncalculated[0],
            )
            yield Finding("formula_without_value", message, self._subject)


def _put(cells: list[Any], column: int, value: Any) -> int:
    """Set a row's cell, counted from 1, and return how many cells the row has grown by."""
    value = value.strip() if type(value) is str else value
    if value is None or value == "":
        return 0
    growth = max(column - len(cells), 0)
    cells += [""] * growth
    cells[column - 1] = value
    return growth


def _column(reference: str) -> int:
    """A cell's column from 1; 0 where it names none."""
    column = 0
    for letter in reference.rstrip("0123456789").upper():
        column = 26 * column + ord(letter) - ord("A") + 1
        if column > _WIDEST or not "A" <= letter <= "Z":
            raise ValueError(reference)
    return column


def _is_rounded(stored: str, digits: str) -> bool:
    """Whether a whole number is longer than Excel keeps, and was not stored digit for digit by another program."""
    if len(digits) <= EXACT_DIGITS or not digits.isdigit() or len(digits.lstrip("0")) <= EXACT_DIGITS:
        return False
    return not stored.isdigit() or not stored[EXACT_DIGITS:].strip("0")
