"""A PDF with a page a route, by a QGIS atlas. Layouts belong to the main thread, so it yields after each page."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
from qgis.core import (
    QgsExpressionContextUtils,
    QgsLayoutExporter,
    QgsLayoutFrame,
    QgsLayoutItemLabel,
    QgsLayoutItemMap,
    QgsLayoutItemPage,
    QgsLayoutItemScaleBar,
    QgsLayoutItemTextTable,
    QgsLayoutTableColumn,
    QgsPrintLayout,
    QgsProject,
    QgsRectangle,
    QgsTextFormat,
)
from qgis.PyQt.QtCore import QBuffer, QIODevice, QMarginsF, QRectF
from qgis.PyQt.QtGui import QColor, QFont, QPageSize, QPainter, QPdfWriter

from ...solver.language import tr
from ..crs.projection import Projection, is_on_earth, wgs84
from ..feature_set import FeatureSet
from ..interop.data_provider import provider_of
from ..interop.qt import TEXT_AS_TEXT, wkt_of
from ..read.numbers import as_text
from ..style.layers import FOCUS
from .itinerary import Itinerary, caption, clock, figures, itineraries
from .picture import styled_layers, undistorted

# Millimetres on A4.
_LEFT, _WIDTH, _TOP, _BOTTOM, _GAP = 10.0, 190.0, 25.0, 288.0, 3.0
_ROW = 2.95
_LOWEST_MAP, _TALLEST_MAP = 85.0, 170.0
_ID_AND_NAME, _LETTER = 56.0, 1.2
_COLUMNS = 2
_DPI = 200


def write_atlas(path: Path, feature_sets: Mapping[str, FeatureSet]) -> Iterator[float]:
    """Write the PDF, yielding the share of the routes done after each page."""
    routes = {each.route["route"]: each for each in itineraries(feature_sets, need_degrees=False)}
    book = _Book(feature_sets)
    atlas = book.layout.atlas()
    data = QBuffer()
    data.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(data)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(_DPI)
    writer.setCreator("Barrier Routes")
    painter, is_first = QPainter(writer), True
    try:
        atlas.beginRender()
        for index in range(atlas.count()):
            atlas.seekTo(index)
            for _ in book.pages(routes[book.layout.reportContext().feature()["route"]]):
                if not is_first:
                    writer.newPage()
                is_first = False
                QgsLayoutExporter(book.layout).renderPage(painter, 0)
                yield index / atlas.count()
    finally:
        atlas.endRender()
        painter.end()
    path.write_bytes(bytes(data.data()))


class _Book:
    """The print layout of the drivers' PDF, which is refilled for each page."""

    def __init__(self, feature_sets: Mapping[str, FeatureSet]) -> None:
        self._project = QgsProject()
        self._layers = styled_layers(feature_sets, ("route_depots", "stops", "routes", "borders", "roads"))
        self._project.addMapLayers(list(self._layers.values()))
        for name in ("stops", "routes"):
            provider_of(self._layers[name]).createSpatialIndex()
        longest_id = max(len(as_text(row[0])) for row in feature_sets["stops"].rows)
        self._id_width = min(max(1.4 * longest_id, 5), 27)
        crs = undistorted(self._layers["stops"], feature_sets["stops"].crs)
        self._to_map = Projection(wgs84() if is_on_earth(feature_sets["stops"].crs) else "", wkt_of(crs))
        self.layout = QgsPrintLayout(self._project)
        self.layout.initializeDefaults()
        self.layout.pageCollection().page(0).setPageSize("A4", QgsLayoutItemPage.Orientation.Portrait)
        self.layout.renderContext().setDpi(_DPI)
        self.layout.renderContext().setTextRenderFormat(TEXT_AS_TEXT)
        self.layout.atlas().setCoverageLayer(self._layers["routes"])
        self.layout.atlas().setEnabled(True)
        self._label("[% @heading %]", 15, 8)
        self._label("[% @figures %]", 9.5, 17)
        self._map = QgsLayoutItemMap(self.layout)
        self.layout.addLayoutItem(self._map)
        self._map.setCrs(crs)
        self._map.setLayers(list(self._layers.values()))
        self._map.setFrameEnabled(True)
        self._bar = QgsLayoutItemScaleBar(self.layout)
        self.layout.addLayoutItem(self._bar)
        self._bar.setLinkedMap(self._map)
        self._bar.setStyle("Line Ticks Up")
        self._bar.setTextFormat(_text(7))
        self._bar.setHeight(1.5)
        self._tables = [self._table() for _ in range(_COLUMNS)]

    def pages(self, route: Itinerary) -> Iterator[None]:
        """Sets the layout up for each page of this route in turn. Only a very long route has a second."""
        name = route.route["route"]
        for layer in (self._layers["routes"], self._layers["stops"]):
            QgsExpressionContextUtils.setLayerVariable(layer, FOCUS, name)
        QgsExpressionContextUtils.setLayoutVariable(self.layout, "heading", tr("Route {route}", route=name))
        QgsExpressionContextUtils.setLayoutVariable(self.layout, "figures", figures(route.route))
        left, rows = route.route["load"], []
        for stop in route.stops:
            left -= stop["demand"]
            name = _shortened(caption(stop), int((_ID_AND_NAME - self._id_width) / _LETTER))
            cells = stop["seq"], as_text(stop["id"]), name, f"{stop['demand']:g}"
            rows.append([*map(str, cells), f"{max(round(left, 6), 0):g}", clock(stop["arrival_h"])])
        most = _COLUMNS * int((_BOTTOM - _TOP - _LOWEST_MAP - _GAP) / _ROW - 2)
        size = math.ceil(len(rows) / math.ceil(len(rows) / most))
        for start in range(0, len(rows), size):
            self._fill(rows[start : start + size], self._to_map.points(route.places[start : start + size]))
            yield

    def _fill(self, rows: list[list[str]], xy: np.ndarray) -> None:
        each = math.ceil(len(rows) / _COLUMNS)
        height = min(_BOTTOM - _TOP - _GAP - (each + 2) * _ROW, _TALLEST_MAP)
        self._map.attemptSetSceneRect(QRectF(_LEFT, _TOP, _WIDTH, height))
        box = QgsRectangle(*xy.min(axis=0), *xy.max(axis=0))
        self._map.zoomToExtent(box.buffered(max(0.06 * max(box.width(), box.height()), 80)))
        self._bar.applyDefaultSize(self._bar.guessUnits())
        self._bar.attemptSetSceneRect(QRectF(_LEFT + 1, _TOP + height - 9, 1, 1))
        self._bar.resizeToMinimumWidth()
        top, step = _TOP + height + _GAP, (_WIDTH + _GAP) / _COLUMNS
        for index, table in enumerate(self._tables):
            table.frame(0).attemptSetSceneRect(QRectF(_LEFT + index * step, top, step - _GAP, 296 - top))
            table.setContents(rows[index * each : (index + 1) * each])
            table.frame(0).setVisibility(index * each < len(rows))

    def _label(self, text: str, size: float, top: float) -> None:
        label = QgsLayoutItemLabel(self.layout)
        label.setText(text)
        if hasattr(label, "setTextFormat"):
            label.setTextFormat(_text(size))
        else:
            label.setFont(_text(size).toQFont())
        label.attemptSetSceneRect(QRectF(_LEFT, top, _WIDTH, 9))
        self.layout.addLayoutItem(label)

    def _table(self) -> QgsLayoutItemTextTable:
        table = QgsLayoutItemTextTable(self.layout)
        self.layout.addMultiFrame(table)
        table.addFrame(QgsLayoutFrame(self.layout, table))
        columns = []
        for heading, width in (
            ("#", 5),
            (tr("Id"), self._id_width),
            (tr("Name"), _ID_AND_NAME - self._id_width),
            (tr("Drop"), 8),
            (tr("Left"), 9),
            (tr("Time"), 8),
        ):
            columns.append(QgsLayoutTableColumn(heading))
            columns[-1].setWidth(width)
        table.setColumns(columns)
        table.setHeaderTextFormat(_text(6, bold=True))
        table.setContentTextFormat(_text(6))
        table.setCellMargin(0.3)
        table.setGridStrokeWidth(0.08)
        table.setGridColor(QColor("#b0b4ba"))
        table.setVerticalGrid(False)
        return table


def _shortened(text: str, most: int) -> str:
    """The text cut to so many letters' width. A Chinese character is as wide as two."""
    text = " ".join(text.split())
    widths = np.cumsum([2 if character > "\u2e7f" else 1 for character in text])
    return text if len(text) == 0 or widths[-1] <= most else text[: int((widths < most - 1).sum())] + "…"


def _text(size: float, bold: bool = False) -> QgsTextFormat:
    font = QFont()
    font.setBold(bold)
    look = QgsTextFormat.fromQFont(font)
    look.setSize(size)
    return look
