"""A writer of Excel workbooks. Only the Windows installer ships openpyxl, and GDAL's driver sets up no printing."""

from __future__ import annotations

import datetime
import math
import re
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from .markup import DECLARATION, escaped

_MOST_EXACT = 10**15
_LONGEST_NAME, _LONGEST_TEXT = 31, 32_767
_TALLEST_ROW = 409
_DAY_ZERO = datetime.datetime(1899, 12, 30)
# Excel counts a 29 February 1900, so that earlier dates are a day out.
_FIRST_DAY = datetime.datetime(1900, 3, 1)
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATION = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_PAPER = {"a4": 9, "letter": 1}
_FONTS = {
    "plain": '<sz val="11"/>',
    "bold": '<b/><sz val="11"/>',
    "title": '<b/><sz val="16"/>',
    "alarm": '<b/><sz val="11"/><color rgb="FFC62828"/>',
}


class Cell(NamedTuple):
    """A value with its look. `font` is plain, bold, title or alarm. A `boxed` cell has a border, and wraps."""

    value: Any
    font: str = "plain"
    boxed: bool = False
    number_format: str = ""


@dataclass(frozen=True)
class Sheet:
    """One sheet: rows of cells or bare values, and its columns' widths in letters.

    The first `heading_rows` stay in sight, and are printed on each page. The rows numbered in `banners` are one
    cell across the sheet. With a `page_size` it is printed one page wide, with page numbers.
    """

    name: str
    rows: Sequence[Sequence[Any]]
    widths: Sequence[float]
    heading_rows: int = 1
    banners: Sequence[int] = ()
    page_size: str = ""
    landscape: bool = False


def text_width(text: str) -> int:
    """The width in letters. A Chinese character is as wide as two."""
    return len(text) if text.isascii() else sum(2 if character > "\u2e7f" else 1 for character in text)


def write_xlsx(path: Path, sheets: Sequence[Sheet]) -> None:
    styles, names = _Styles(), _sheet_names(sheets)
    pages = [f"worksheets/sheet{number}.xml" for number in range(1, len(sheets) + 1)]
    kinds = {"workbook.xml": "sheet.main", "styles.xml": "styles", **dict.fromkeys(pages, "worksheet")}
    parts = {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="xml" ContentType="application/xml"/>'
        + "".join(f'<Override PartName="/xl/{part}" ContentType="{_TYPE}.{kind}+xml"/>' for part, kind in kinds.items())
        + "</Types>",
        "_rels/.rels": _relations({"xl/workbook.xml": "officeDocument"}),
        "xl/_rels/workbook.xml.rels": _relations({**dict.fromkeys(pages, "worksheet"), "styles.xml": "styles"}),
        "xl/workbook.xml": _workbook(sheets, names),
        **{f"xl/{part}": _worksheet(sheet, styles) for part, sheet in zip(pages, sheets)},
        "xl/styles.xml": styles.xml(),
    }
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, DECLARATION + text)


class _Styles:
    """The looks that cells have been given so far, each with its number."""

    def __init__(self) -> None:
        self._looks = {("plain", False, "General"): 0}

    def number(self, cell: Cell, number_format: str) -> int:
        return self._looks.setdefault((cell.font, cell.boxed, number_format), len(self._looks))

    def xml(self) -> str:
        built_in = {"General": 0, "@": 49}
        codes = dict.fromkeys(code for _, _, code in self._looks if code not in built_in)
        custom = {code: number for number, code in enumerate(codes, 164)}
        formats = "".join(f'<numFmt numFmtId="{k}" formatCode="{escaped(code)}"/>' for code, k in custom.items())
        fonts = "".join(f'<font>{font}<name val="Calibri"/></font>' for font in _FONTS.values())
        fills = "".join(f'<fill><patternFill patternType="{kind}"/></fill>' for kind in ("none", "gray125"))
        sides = ("left", "right", "top", "bottom")
        box = "".join(f'<{side} style="thin"><color rgb="FF999999"/></{side}>' for side in sides)
        looks = "".join(
            f'<xf numFmtId="{(built_in | custom)[code]}" fontId="{list(_FONTS).index(font)}" fillId="0" '
            f'borderId="{int(boxed)}" xfId="0" applyNumberFormat="1" applyFont="1" applyBorder="1" applyAlignment="1">'
            + ('<alignment vertical="center" wrapText="1"/>' if boxed else "")
            + "</xf>"
            for font, boxed, code in self._looks
        )
        return (
            f"<styleSheet {_MAIN}>"
            + (f'<numFmts count="{len(custom)}">{formats}</numFmts>' if custom else "")
            + f'<fonts count="{len(_FONTS)}">{fonts}</fonts><fills count="2">{fills}</fills>'
            f'<borders count="2"><border/><border>{box}</border></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>'
            f'<cellXfs count="{len(self._looks)}">{looks}</cellXfs>'
            '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
        )


def _sheet_names(sheets: Sequence[Sheet]) -> list[str]:
    """Names that Excel accepts: short, distinct in any letter case, and without its forbidden characters."""
    names, used = [], {"history"}
    for sheet in sheets:
        stem = re.sub(r"[\[\]:*?/\\\x00-\x1f\U00010000-\U0010ffff]", "_", sheet.name)
        name, number = stem[:_LONGEST_NAME].strip("' ") or "_", 1
        while name.casefold() in used:
            number += 1
            name = f"{stem[: _LONGEST_NAME - 7]} ({number})".strip("' ")
        used.add(name.casefold())
        names.append(name)
    return names


def _relations(targets: dict[str, str]) -> str:
    links = (
        f'<Relationship Id="rId{k}" Type="{_RELATION}/{kind}" Target="{part}"/>'
        for k, (part, kind) in enumerate(targets.items(), 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{"".join(links)}</Relationships>'


def _workbook(sheets: Sequence[Sheet], names: Sequence[str]) -> str:
    listed = "".join(f'<sheet name="{escaped(name)}" sheetId="{k}" r:id="rId{k}"/>' for k, name in enumerate(names, 1))
    repeated = "".join(
        f'<definedName name="_xlnm.Print_Titles" localSheetId="{index}">'
        + escaped("'{}'!$1:${}".format(name.replace("'", "''"), sheet.heading_rows))
        + "</definedName>"
        for index, (sheet, name) in enumerate(zip(sheets, names))
        if sheet.page_size and sheet.heading_rows
    )
    defined = repeated and f"<definedNames>{repeated}</definedNames>"
    views = "<bookViews><workbookView/></bookViews>"
    return f'<workbook {_MAIN} xmlns:r="{_RELATION}">{views}<sheets>{listed}</sheets>{defined}</workbook>'


def _worksheet(sheet: Sheet, styles: _Styles) -> str:
    letters = [_letters(index) for index in range(len(sheet.widths))]
    columns = "".join(
        f'<col min="{k}" max="{k}" width="{width:g}" customWidth="1"/>' for k, width in enumerate(sheet.widths, 1)
    )
    rows = []
    for number, row in enumerate(sheet.rows, 1):
        cells = "".join(_cell(f"{letter}{number}", cell, styles) for letter, cell in zip(letters, row))
        widths = [sum(sheet.widths)] if number in sheet.banners else sheet.widths
        height = _height(row, widths) if sheet.page_size else ""
        rows.append(f'<row r="{number}"{height}>{cells}</row>')
    top = sheet.heading_rows
    frozen = f'<pane ySplit="{top}" topLeftCell="A{top + 1}" activePane="bottomLeft" state="frozen"/>' if top else ""
    body = f'<sheetViews><sheetView workbookViewId="0">{frozen}</sheetView></sheetViews><cols>{columns}</cols>'
    body += f"<sheetData>{''.join(rows)}</sheetData>"
    if merged := "".join(f'<mergeCell ref="A{number}:{letters[-1]}{number}"/>' for number in sheet.banners):
        body += f"<mergeCells>{merged}</mergeCells>"
    if sheet.page_size:
        orientation = "landscape" if sheet.landscape else "portrait"
        body = (
            f'<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>{body}'
            '<pageMargins left="0.4" right="0.4" top="0.5" bottom="0.7" header="0.3" footer="0.35"/>'
            f'<pageSetup paperSize="{_PAPER[sheet.page_size]}" orientation="{orientation}" fitToHeight="0"/>'
            "<headerFooter><oddFooter>&amp;L&amp;A&amp;R&amp;P / &amp;N</oddFooter></headerFooter>"
        )
    return f"<worksheet {_MAIN}>{body}</worksheet>"


def _height(row: Sequence[Any], widths: Sequence[float]) -> str:
    """The height of a row with boxed cells, for its wrapped text. Not every spreadsheet fits it on opening."""
    boxed = [(cell.value, width) for cell, width in zip(row, widths) if isinstance(cell, Cell) and cell.boxed]
    lines = max((_lines(value, width) for value, width in boxed if isinstance(value, str)), default=1)
    return f' ht="{min(15 * lines + 4, _TALLEST_ROW)}" customHeight="1"' if boxed else ""


def _lines(text: str, width: float) -> int:
    # A line that is broken between words is seldom full.
    widths = map(text_width, text.split("\n"))
    return sum(1 if each <= width - 1 else math.ceil(1.15 * each / (width - 1)) for each in widths)


def _cell(reference: str, given: Any, styles: _Styles) -> str:
    cell = given if isinstance(given, Cell) else Cell(given)
    value = cell.value
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return f'<c r="{reference}" s="{styles.number(cell, "General")}"/>' if cell.boxed else ""
    if isinstance(value, bool):
        return f'<c r="{reference}" s="{styles.number(cell, "General")}" t="b"><v>{int(value)}</v></c>'
    if number := _as_number(value):
        return f'<c r="{reference}" s="{styles.number(cell, cell.number_format or number[1])}"><v>{number[0]}</v></c>'
    text = re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", escaped(str(value)[:_LONGEST_TEXT]))
    # Excel shows a long cell that is formatted as text as ####.
    style = styles.number(cell, "@" if len(text) < 256 else "General")
    return f'<c r="{reference}" s="{style}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'


def _as_number(value: Any) -> tuple[float, str] | None:
    """The number that Excel holds for a value, and its format; None if only text can hold it."""
    if isinstance(value, (int, float)):
        # In the general format, Excel shows twelve digits as 3.70102E+11.
        return (value, "0" if abs(value) >= 10**11 else "General") if abs(value) < _MOST_EXACT else None
    if not isinstance(value, (datetime.date, datetime.time)) or getattr(value, "tzinfo", None):
        return None
    clock = "hh:mm:ss" if getattr(value, "second", 0) else "hh:mm"
    if isinstance(value, datetime.time):
        return (datetime.datetime.combine(_DAY_ZERO, value) - _DAY_ZERO) / datetime.timedelta(1), clock
    if isinstance(value, datetime.datetime):
        moment, code = value, f"yyyy-mm-dd {clock}"
    else:
        moment, code = datetime.datetime.combine(value, datetime.time()), "yyyy-mm-dd"
    return ((moment - _DAY_ZERO) / datetime.timedelta(1), code) if moment >= _FIRST_DAY else None


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
