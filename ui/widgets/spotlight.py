"""Shows one shop on the map, and goes back to the earlier view."""

from __future__ import annotations

import math
from typing import Any

from qgis.core import QgsGeometry, QgsPointXY
from qgis.gui import QgsVertexMarker
from qgis.PyQt.QtGui import QColor

_STREET_SCALE = 20_000


class Spotlight:
    """A dark ring round a place, to which the map is zoomed. No route or selection has its colour."""

    def __init__(self, canvas: Any) -> None:
        self._canvas = canvas
        self._ring: Any = None
        self._view_before: Any = None
        self._scale = 0.0

    def show(self, point: QgsPointXY) -> None:
        canvas = self._canvas
        if not self._holds_the_view():
            self._view_before = canvas.extent()
        canvas.setCenter(point)
        canvas.zoomScale(min(canvas.scale(), _STREET_SCALE))
        canvas.flashGeometries([QgsGeometry.fromPointXY(point)])
        self._scale = canvas.scale()
        if self._ring is None:
            self._ring = QgsVertexMarker(canvas)
            self._ring.setIconType(QgsVertexMarker.IconType.ICON_CIRCLE)
            self._ring.setColor(QColor("#20242b"))
            self._ring.setIconSize(22)
            self._ring.setPenWidth(3)
        self._ring.setCenter(point)

    def step_back(self) -> None:
        """Take the ring away and bring the earlier view back, unless the planner has zoomed since."""
        if self._holds_the_view():
            self._canvas.setExtent(self._view_before)
            self._canvas.refresh()
        self.put_out()

    def put_out(self) -> None:
        if self._ring is not None:
            self._canvas.scene().removeItem(self._ring)
        self._ring = self._view_before = None

    def _holds_the_view(self) -> bool:
        return self._view_before is not None and math.isclose(self._canvas.scale(), self._scale, rel_tol=0.05)
