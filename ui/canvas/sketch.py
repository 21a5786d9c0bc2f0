"""Passing marks on the map: lines, shades and tags that show what a click would do."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.core import QgsGeometry, QgsPointXY
from qgis.gui import QgsRubberBand
from qgis.PyQt.QtCore import QObject, QRect, Qt
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QLabel

from ...gis.crs.local_plane import LocalPlane
from ...gis.crs.projection import Projection
from ...gis.interop.geometries import from_wkb
from ...gis.interop.qt import wkt_of
from ...solver.geometry import shapes
from ...solver.language import tr
from ...solver.planning.review.review import Proposal, Side

INK, BLUE, ORANGE = "#20242b", "#1f6fc4", "#e8590c"
_SHADE_ALPHA = 70


class Sketch(QObject):
    """Marks on the canvas, given on the solver's plane. They stay until `clear`."""

    def __init__(self, canvas: Any, parent: QObject) -> None:
        super().__init__(parent)
        self._canvas = canvas
        self._bands: list[QgsRubberBand] = []
        self._tags: list[tuple[QLabel, QgsPointXY | None]] = []
        self._taken: list[QRect] = []
        self._frame: tuple[LocalPlane, str] | None = None
        self._inward = self._outward = Projection("", "")
        canvas.extentsChanged.connect(self._place_tags)
        canvas.destinationCrsChanged.connect(self.clear)

    def shut_down(self) -> None:
        self._canvas.extentsChanged.disconnect(self._place_tags)
        self._canvas.destinationCrsChanged.disconnect(self.clear)
        self.clear()

    def use(self, plane: LocalPlane) -> None:
        """Take coordinates on this plane from now on."""
        crs = wkt_of(self._canvas.mapSettings().destinationCrs()) or plane.crs
        if self._frame != (plane, crs):
            self._frame = plane, crs
            self._inward = plane.inward(crs if plane.local else plane.crs)
            self._outward = Projection(plane.local, crs) if plane.local else plane.outward()

    def on_plane(self, *points: QgsPointXY) -> np.ndarray:
        return self._inward.points([(point.x(), point.y()) for point in points])

    def on_map(self, shape: Any) -> QgsGeometry:
        geometry = from_wkb(shape.wkb)
        return geometry if self._outward.geometry(geometry) else QgsGeometry()

    def metres(self, pixels: float, at: QgsPointXY) -> float:
        here, there = self.on_plane(at, QgsPointXY(at.x(), at.y() + pixels * self._canvas.mapUnitsPerPixel()))
        return float(np.hypot(*(there - here)))

    def clear(self) -> None:
        for band in self._bands:
            self._canvas.scene().removeItem(band)
        for label, _ in self._tags:
            label.setParent(None)
        self._bands, self._tags, self._taken = [], [], []

    def line(self, shape: Any, colour: str, width: int = 3, is_dashed: bool = False) -> None:
        band = self._band(self.on_map(shape), colour, width)
        band.setSecondaryStrokeColor(QColor(255, 255, 255, 200))
        if is_dashed:
            band.setLineStyle(Qt.PenStyle.DashLine)

    def shade(self, shape: Any, colour: str) -> None:
        fill = QColor(colour)
        fill.setAlpha(_SHADE_ALPHA)
        self._band(self.on_map(shape), colour, 2).setFillColor(fill)

    def tag(self, xy: np.ndarray | None, text: str, colour: str = INK, choice: int | None = None) -> None:
        """Put text at a place; without one, in a list in the map's corner. `choice` is what a click on it means."""
        label = QLabel(text, self._canvas)
        label.setObjectName("sketch_tag")
        label.setTextFormat(Qt.TextFormat.PlainText)
        label.setProperty("choice", choice)
        label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        label.setStyleSheet(f"background: white; color: {INK}; border: 2px solid {colour}; padding: 1px 3px")
        label.adjustSize()
        self._tags.append((label, None if xy is None else QgsPointXY(*self._outward.points(xy)[0])))
        self._place(*self._tags[-1])
        label.show()

    def choice_at(self, pixel: Any) -> int | None:
        return next((label.property("choice") for label, _ in self._tags if label.geometry().contains(pixel)), None)

    def sides(self, proposal: Proposal) -> None:
        """Shade the two sides of a cut, each with its retailers and vehicles."""
        for side, colour in zip(proposal.sides, (BLUE, ORANGE)):
            self.shade(side.geometry, colour)
            self.tag(side.middle, _side_text(side), colour)
        self.line(shapes.line(proposal.xy), INK, 2, is_dashed=True)

    def _band(self, geometry: QgsGeometry, colour: str, width: int) -> QgsRubberBand:
        band = QgsRubberBand(self._canvas, geometry.type())
        band.setStrokeColor(QColor(colour))
        band.setWidth(width)
        band.setToGeometry(geometry, None)
        self._bands.append(band)
        return band

    def _place_tags(self) -> None:
        self._taken = []
        for label, point in self._tags:
            self._place(label, point)

    def _place(self, label: QLabel, point: QgsPointXY | None) -> None:
        """Put a tag at its place, but in sight, and below any earlier one that is in its way."""
        view, box = self._canvas.viewport().geometry(), label.rect()
        pixel = QgsPointXY(0, 0) if point is None else self._canvas.getCoordinateTransform().transform(point)
        x = max(0, min(view.width() - box.width(), pixel.x() - box.width() / 2))
        y = max(0, min(view.height() - box.height(), pixel.y() - box.height() / 2))
        box.moveTo(int(x), int(y))
        while hit := next((other for other in self._taken if other.intersects(box)), None):
            box.moveTop(hit.bottom() + 1)
        label.move(box.topLeft())
        self._taken.append(box)


def _side_text(side: Side) -> str:
    text = tr("Retailers: {count:,}", count=side.retailers)
    return text if side.vehicles is None else text + "\n" + tr("Vehicles: {count:,}", count=side.vehicles)
