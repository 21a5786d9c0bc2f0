"""The stops in order, as a CSV file or a workbook that Excel opens as it is meant."""

from __future__ import annotations

import csv
import re
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ...solver.language import tr
from ..crs.projection import is_on_earth
from ..feature_set import FeatureSet
from ..read.table import distinct_names
from .itinerary import itineraries
from .markup import DECLARATION, escaped

Grid = list[Sequence[Any]]
_FOR_THE_MAP = ("colour", "first_at", "last_at")
# Excel would make a number of 007, round an 18-digit id, and read the route 03-07 as a date.
_LOOKS_LIKE_A_VALUE = re.compile(r"0[0-9]+|[0-9]{12,}|[0-9]+([-/:eE][0-9]+)+")
_MOST_EXACT = 10**15
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATION = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_STYLES = (
    f'<styleSheet {_MAIN}><fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>'
    '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>'
    '<fills count="2"><fill><patternFill patternType="none"/>'
    '</fill><fill><patternFill patternType="gray125"/></fill></fills><borders count="1"><border/></borders>'
    '<cellStyleXfs count="1"><xf/></cellStyleXfs>'
    '<cellXfs count="3"><xf xfId="0"/><xf fontId="1" xfId="0" applyFont="1"/>'
    '<xf numFmtId="49" xfId="0" applyNumberFormat="1"/></cellXfs>'
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)


def write_csv(path: Path, feature_sets: Mapping[str, FeatureSet]) -> None:
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows([_defused(cell) for cell in row] for row in _stops(feature_sets))


def write_workbook(path: Path, feature_sets: Mapping[str, FeatureSet]) -> None:
    grids = {
        tr("Stops"): _stops(feature_sets),
        tr("Routes"): _grid(feature_sets["routes"]),
        tr("Unserved"): _grid(feature_sets["unserved"]),
    }
    pages = {f"worksheets/sheet{number}.xml": grid for number, grid in enumerate(grids.values(), 1)}
    kinds = {"workbook.xml": "sheet.main", "styles.xml": "styles", **dict.fromkeys(pages, "worksheet")}
    parts = {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="xml" ContentType="application/xml"/>'
        + "".join(f'<Override PartName="/xl/{part}" ContentType="{_TYPE}.{kind}+xml"/>' for part, kind in kinds.items())
        + "</Types>",
        "_rels/.rels": _relations({"xl/workbook.xml": "officeDocument"}),
        "xl/_rels/workbook.xml.rels": _relations({**dict.fromkeys(pages, "worksheet"), "styles.xml": "styles"}),
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_RELATION}"><sheets>'
        + "".join(f'<sheet name="{name}" sheetId="{k}" r:id="rId{k}"/>' for k, name in enumerate(grids, 1))
        + "</sheets></workbook>",
        "xl/styles.xml": _STYLES,
        **{f"xl/{part}": _worksheet(grid) for part, grid in pages.items()},
    }
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, DECLARATION + text)


def _stops(feature_sets: Mapping[str, FeatureSet]) -> Grid:
    first = ["route", "seq", "id", "demand", "arrival_h"]
    fields = first + [name for name in feature_sets["stops"].fields if name not in (*first, *_FOR_THE_MAP)]
    axes = ["lon", "lat"] if is_on_earth(feature_sets["stops"].crs) else ["x", "y"]
    rows: Grid = [[*fields, *distinct_names(axes, fields)]]
    for each in itineraries(feature_sets, need_degrees=False):
        rows += [[*(stop[name] for name in fields), *xy] for stop, xy in zip(each.stops, each.places.round(7).tolist())]
    return rows


def _grid(feature_set: FeatureSet) -> Grid:
    fields = [name for name in feature_set.fields if name not in _FOR_THE_MAP]
    rounded = (
        [round(v, 3) if isinstance(v := record[name], float) else v for name in fields]
        for record in feature_set.records()
    )
    return [fields, *rounded]


def _defused(cell: Any) -> Any:
    """A cell that a spreadsheet will take as typed.

    What a spreadsheet would calculate gets an apostrophe; what it would turn into a number or date is quoted.
    """
    if isinstance(cell, int) and abs(cell) >= 10**11:
        cell = str(cell)
    if not isinstance(cell, str):
        return cell
    if _LOOKS_LIKE_A_VALUE.fullmatch(cell):
        return f'="{cell}"'
    is_formula = cell.lstrip()[:1] in tuple("=+-@") and not re.fullmatch(r"-[0-9]+([.,][0-9]+)?", cell)
    return f"'{cell}" if is_formula else cell


def _relations(targets: dict[str, str]) -> str:
    links = (
        f'<Relationship Id="rId{k}" Type="{_RELATION}/{kind}" Target="{part}"/>'
        for k, (part, kind) in enumerate(targets.items(), 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{"".join(links)}</Relationships>'


def _worksheet(grid: Grid) -> str:
    letters = [_letters(index) for index in range(len(grid[0]))]
    widths = [min(max(len(str(row[k]).encode()) for row in grid[:200]) + 3, 50) for k in range(len(letters))]
    columns = "".join(
        f'<col min="{k}" max="{k}" width="{width}" customWidth="1"/>' for k, width in enumerate(widths, 1)
    )
    cells = (
        "".join(_cell(f"{letter}{number}", value, number == 1) for letter, value in zip(letters, row))
        for number, row in enumerate(grid, 1)
    )
    rows = "".join(f'<row r="{number}">{row}</row>' for number, row in enumerate(cells, 1))
    frozen = '<sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" state="frozen"/></sheetView>'
    head = f"<sheetViews>{frozen}</sheetViews><cols>{columns}</cols>"
    return f"<worksheet {_MAIN}>{head}<sheetData>{rows}</sheetData></worksheet>"


def _cell(reference: str, value: Any, is_header: bool) -> str:
    if value is None:
        return ""
    if not isinstance(value, str) and abs(value) < _MOST_EXACT:
        return f'<c r="{reference}"><v>{value}</v></c>'
    text = re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", escaped(str(value)[:32_767]))
    return (
        f'<c r="{reference}" s="{1 if is_header else 2}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
    )


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
