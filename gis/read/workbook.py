"""Reads an XLSX workbook into rows of cells. GDAL's driver would guess a header and each column's type."""

from __future__ import annotations

import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import QXmlStreamReader

from ...solver.findings import InputError
from ...solver.language import tr
from ...solver.progress import Progress

_LARGEST_PART = 2_000_000_000
_WIDEST = 16_384
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_START, _END = QXmlStreamReader.TokenType.StartElement, QXmlStreamReader.TokenType.EndElement
Rows = list[tuple[int, list[Any]]]


def worksheets(path: Path, subject: str, progress: Progress) -> Iterator[tuple[str, Rows]]:
    """Each visible sheet's name and its numbered rows."""
    try:
        with zipfile.ZipFile(path) as archive:
            targets = {
                link["Id"]: link["Target"] for link in _tags(archive, "xl/_rels/workbook.xml.rels", "Relationship")
            }
            strings = list(_shared_strings(archive))
            padding = _zero_padding(archive)
            for sheet in list(_tags(archive, "xl/workbook.xml", "sheet")):
                if sheet.get("state", "visible") == "visible":
                    part = posixpath.normpath(posixpath.join("/xl", targets[sheet["id"]]))[1:]
                    yield sheet["name"], _rows(archive, part, strings, padding, progress)
    except (zipfile.BadZipFile, zlib.error, EOFError, LookupError, ValueError, RuntimeError, OSError, OverflowError):
        message = tr(
            "{file} is cut off, damaged, locked by a password or no XLSX workbook. Save it again as XLSX or CSV.",
            file=path.name,
        )
        raise InputError("unreadable", message, subject) from None


def _events(archive: zipfile.ZipFile, part: str) -> Iterator[tuple[bool, str, QXmlStreamReader]]:
    """(whether it opens, its name, the reader) for each tag."""
    if archive.getinfo(part).file_size > _LARGEST_PART:
        raise ValueError(part)
    reader = QXmlStreamReader(archive.read(part))
    while not reader.atEnd():
        token = reader.readNext()
        if token in (_START, _END):
            yield token == _START, str(reader.name()), reader
    if reader.hasError():
        raise ValueError(reader.errorString())


def _attributes(reader: QXmlStreamReader) -> dict[str, str]:
    return {str(attribute.name()): str(attribute.value()) for attribute in reader.attributes()}


def _tags(archive: zipfile.ZipFile, part: str, wanted: str) -> Iterator[dict[str, str]]:
    return (_attributes(reader) for opens, name, reader in _events(archive, part) if opens and name == wanted)


def _text(reader: QXmlStreamReader) -> str:
    text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), reader.readElementText())
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _shared_strings(archive: zipfile.ZipFile) -> Iterator[str]:
    text = ""
    if "xl/sharedStrings.xml" in archive.namelist():
        for opens, name, reader in _events(archive, "xl/sharedStrings.xml"):
            if opens and name == "t":
                text += _text(reader)
            elif opens and name == "rPh":
                reader.skipCurrentElement()
            elif name == "si" and not opens:
                yield text
                text = ""


def _zero_padding(archive: zipfile.ZipFile) -> dict[str, int]:
    """The width of each cell style like 000, in which the number 7 shows as 007."""
    codes: dict[str, str] = {}
    styles: list[str] = []
    if "xl/styles.xml" in archive.namelist():
        for opens, name, reader in _events(archive, "xl/styles.xml"):
            if opens and name == "numFmt":
                codes[_attributes(reader)["numFmtId"]] = _attributes(reader)["formatCode"]
            elif opens and name == "cellXfs":
                styles.clear()
            elif opens and name == "xf":
                styles.append(codes.get(_attributes(reader).get("numFmtId", ""), ""))
    return {str(index): len(code) for index, code in enumerate(styles) if re.fullmatch("00+", code)}


def _rows(archive: zipfile.ZipFile, part: str, strings: list[str], padding: dict[str, int], progress: Progress) -> Rows:
    rows: Rows = []
    kind = style = ""
    for opens, name, reader in _events(archive, part):
        if not opens:
            continue
        if name == "row":
            progress.check()
            rows.append((int(_attributes(reader).get("r", len(rows) + 1)), []))
        elif name == "c":
            cell, cells = reader.attributes(), rows[-1][1]
            kind, style = str(cell.value("t")), str(cell.value("s"))
            cells += [""] * max(_column(str(cell.value("r"))) - len(cells), 1)
        elif name == "t" and rows and rows[-1][1]:
            rows[-1][1][-1] = f"{rows[-1][1][-1]}{_text(reader)}"
        elif name == "v":
            rows[-1][1][-1] = _value(_text(reader), kind, padding.get(style, 0), strings)
    return [(line, [cell.strip() if isinstance(cell, str) else cell for cell in cells]) for line, cells in rows]


def _column(reference: str) -> int:
    column = 0
    for letter in reference.rstrip("0123456789"):
        column = 26 * column + ord(letter) - ord("A") + 1
    if column > _WIDEST:
        raise ValueError(reference)
    return column


def _value(text: str, kind: str, width: int, strings: list[str]) -> Any:
    """A cell's value. Whole numbers stay text, so that no digit of a long id is lost."""
    if kind == "s":
        return strings[int(text)]
    if kind == "b":
        return "true" if text == "1" else "false"
    if kind not in ("", "n") or not text:
        return text
    return text.zfill(width) if text.isdigit() else float(text)
