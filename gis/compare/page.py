"""The one page for a manager: each plan's map, what differs in the inputs, the results, and the verdicts."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from qgis.core import QgsRectangle, QgsVectorLayer
from qgis.PyQt.QtCore import QRectF

from ...solver.language import tr
from ..style.backdrop import style_dividers
from ..style.layers import apply_style, style_small_routes
from ..style.symbols import draw_with, marker_symbol
from ..write.paper.map_frame import Ground, MapFrame
from ..write.paper.page import ALARM, GREY, INK, PAGE_SIZES, Page, Type, page_in
from ..write.paperwork import Paperwork
from .compared_plan import MAPPED, ComparedPlan
from .comparison import Comparison

# With more, the columns would be too narrow to read.
MOST_ON_A_PAGE = 8
_MARGIN, _GAP, _PADDING = 11.0, 3.0, 0.35
_TITLE, _SMALL = Type(18, bold=True), Type(9, colour=GREY)
_LOWEST_MAP, _TALLEST_MAP = 38.0, 100.0
_SIZES = (9.5, 9, 8.5, 8, 7.5, 7, 6.5)
_CHANGED, _BAND = "#fff3c4", "#eceef1"
_MOST_LINES = 3


class _Cell(NamedTuple):
    """A cell's lines of text, its look and its fill. A figure has a `change`, which stands beside it."""

    lines: list[str]
    look: Type
    fill: str = ""
    change: str | None = None


def write_page(path: Path, comparison: Comparison, work: Paperwork) -> None:
    """Write the page, as PDF or PNG. It lies sideways for more than two plans."""
    short, long = PAGE_SIZES[work.options.page_size]
    title = work.options.title or tr("Plans compared")
    with page_in(path, (long, short) if len(comparison.plans) > 2 else (short, long), title) as page:
        width, bottom = page.width - 2 * _MARGIN, page.height - _MARGIN
        page.text(page.width - _MARGIN, _MARGIN + 1, page.shortened(work.date, _SMALL, 40), _SMALL, 1)
        top = page.paragraph(_MARGIN, _MARGIN - 2, [page.shortened(title, _TITLE, width - 45)], _TITLE) + 1
        sheet = _fitted(page, comparison, bottom - top - _LOWEST_MAP)
        top = page.paragraph(_MARGIN, top, sheet.verdicts, sheet.look) + _GAP
        top = sheet.draw_row(top, sheet.names)
        height = min(bottom - top - sheet.table_height - _GAP, 1.25 * sheet.column, _TALLEST_MAP)
        _draw_maps(page, comparison, QRectF(sheet.left, top, page.width - _MARGIN - sheet.left, height), work)
        key = tr("Each route has a colour. Black lines are borders, a star is a depot, and a red cross is unserved.")
        look = sheet.look._replace(colour=GREY)
        page.paragraph(_MARGIN, top, page.wrapped(key, look, sheet.left - _MARGIN - 2 * _GAP), look)
        top += height + _GAP
        for cells in sheet.rows:
            top = sheet.draw_row(top, cells)


def _fitted(page: Page, comparison: Comparison, room: float) -> _Sheet:
    """The text in the largest type that fits. If none does, the last inputs are only counted."""
    count = len(comparison.inputs)
    for size, shown in [
        *((size, count) for size in _SIZES),
        *((_SIZES[-1], k) for k in reversed(range(min(count, 60)))),
    ]:
        if (sheet := _Sheet(page, comparison, Type(size), shown)).height <= room:
            break
    return sheet


class _Sheet:
    """The page's text, set in one type, with the first `shown` of the inputs that differ."""

    def __init__(self, page: Page, comparison: Comparison, look: Type, shown: int) -> None:
        self._page, self.look, bold = page, look, look._replace(bold=True)
        width, plans = page.width - 2 * _MARGIN, range(len(comparison.plans))
        self._label = 4.9 * look.size + 2
        self.left, self.column = _MARGIN + self._label, (width - self._label) / len(plans)
        lines = [*map(comparison.verdict, plans[1:]), *(gap.message for gap in comparison.gaps())]
        self.verdicts = [part for line in lines for part in page.wrapped(" ".join(line.split()), look, width)]
        self.names = [
            _Cell([], look),
            *(self._cell(plan.name, bold._replace(size=look.size + 1.5)) for plan in comparison.plans),
        ]
        self.rows = [[_Cell([tr("What differs in the inputs")], bold, _BAND)]]
        for label, texts, is_changed in comparison.inputs[:shown]:
            cells = (self._cell(text, look, _CHANGED if flag else "") for text, flag in zip(texts, is_changed))
            self.rows.append([self._cell(label, look, width=self._label), *cells])
        if rest := len(comparison.inputs) - shown:
            self.rows.append([_Cell([tr("{count:,} more, which the workbook lists.", count=rest)], look)])
        elif not shown:
            self.rows.append([_Cell([tr("Nothing that is recorded.")], look)])
        self.rows.append([_Cell([tr("Results, and their change against the first plan")], bold, _BAND)])
        for figure in comparison.results:
            font = bold if figure.name == "total_cost" else look
            self.rows.append([self._cell(figure.label, font, width=self._label)])
            for plan in plans:
                is_alarm = figure.name == "unserved" and figure.values[plan]
                change = figure.change(plan, 0) if plan else ""
                ink = bold._replace(colour=ALARM) if is_alarm else font
                self.rows[-1].append(_Cell([figure.text(plan)], ink, change="" if change in ("0", "?") else change))
        self.table_height = sum(map(_height, self.rows))
        self.height = len(self.verdicts) * look.line + _height(self.names) + self.table_height + 2 * _GAP

    def draw_row(self, top: float, cells: list[_Cell]) -> float:
        """Draw a row, and return where it ends. One of a single cell runs across the page."""
        page, height, right = self._page, _height(cells), self._page.width - _MARGIN
        if cells[0].fill:
            page.box(QRectF(_MARGIN, top, right - _MARGIN, height), cells[0].fill)
        page.paragraph(_MARGIN + 1, top + _PADDING, cells[0].lines, cells[0].look)
        for index, cell in enumerate(cells[1:]):
            left = self.left + index * self.column
            if cell.fill:
                page.box(QRectF(left + 0.5, top + 0.1, self.column - 1, height - 0.1), cell.fill)
            if cell.change is not None:
                page.text(left + 0.56 * self.column, top + _PADDING, cell.lines[0], cell.look, 1)
                page.text(left + self.column - 1, top + _PADDING, cell.change, self.look._replace(colour=GREY), 1)
            else:
                page.paragraph(left + self.column / 2, top + _PADDING, cell.lines, cell.look, 0.5)
        if cells is not self.names:
            page.line([(_MARGIN, top + height), (right, top + height)], width=0.1)
        return top + height

    def _cell(self, text: str, look: Type, fill: str = "", width: float = 0.0) -> _Cell:
        room = (width or self.column) - 2
        lines = self._page.wrapped(" ".join(text.split()), look, room)
        rest = [self._page.shortened(" ".join(lines[_MOST_LINES - 1 :]), look, room)] * (len(lines) >= _MOST_LINES)
        return _Cell([*lines[: _MOST_LINES - 1], *rest], look, fill)


def _height(cells: list[_Cell]) -> float:
    return max(len(cell.lines) * cell.look.line for cell in cells) + 2 * _PADDING


def _draw_maps(page: Page, comparison: Comparison, rect: QRectF, work: Paperwork) -> None:
    """Draw the maps side by side. Those of one city have one extent, so that a moved depot is seen to move."""
    plans, width = comparison.plans, rect.width() / len(comparison.plans)
    maps = [_styled(plan, plans[0]) for plan in plans]
    extents = list(map(_extent, maps))
    if not all(each.intersects(extents[0]) for each in extents):
        maps = [_styled(plan, plan) for plan in plans]
        extents = list(map(_extent, maps))
    else:
        for each in extents:
            extents[0].combineExtentWith(each)
        extents = [extents[0]] * len(plans)
    for index, (layers, extent) in enumerate(zip(maps, extents)):
        work.progress.report(index / len(plans), tr("Plans compared"))
        frame = MapFrame(page, QRectF(rect.left() + index * width + 0.5, rect.top(), width - 1, rect.height()), extent)
        frame.draw(list(layers.values()))
        frame.finish("")


def _styled(plan: ComparedPlan, centre: ComparedPlan) -> dict[str, QgsVectorLayer]:
    ground, layers = Ground(plan.layers, centre.layers["regions"]), {}
    for name in MAPPED:
        if (layer := ground.layer(name)) is not None:
            layers[name] = layer
            if name == "borders":
                style_dividers(layer, True, 0.5)
            elif name == "routes":
                style_small_routes(layer)
            else:
                apply_style(layer, name)
            layer.setLabelsEnabled(False)
    for name, symbol in (
        ("route_depots", marker_symbol("star", "#ffd21f", 4.2, INK, 0.3)),
        ("unserved", marker_symbol("cross2", ALARM, 1.5, ALARM, 0.35)),
    ):
        if name in layers:
            draw_with(layers[name], symbol)
    return layers


def _extent(layers: dict[str, QgsVectorLayer]) -> QgsRectangle:
    extent = QgsRectangle(layers["regions"].extent())
    # A depot in another town would shrink the city to a dot.
    near = extent.buffered(2 * max(extent.width(), extent.height()))
    for depot in layers["route_depots"].getFeatures() if "route_depots" in layers else ():
        if depot.hasGeometry() and near.contains(point := depot.geometry().asPoint()):
            extent.combineExtentWith(point.x(), point.y())
    extent.grow(0.05 * max(extent.width(), extent.height()))
    return extent
