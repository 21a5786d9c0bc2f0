"""Marks a clicked depot on the map."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsPointXY
from qgis.gui import QgsVertexMarker
from qgis.PyQt.QtGui import QColor

from ...gis.crs.projection import Projection
from ...gis.interop.qt import wkt_of
from ..form.layer_choices import LayerChoices


class DepotMarker:
    """The mark on the canvas for a depot that was typed or clicked rather than taken from a layer."""

    def __init__(self, choices: LayerChoices, canvas: Any) -> None:
        self._choices, self._canvas = choices, canvas
        self._marker: Any = None
        choices.changed.connect(self._move)
        canvas.destinationCrsChanged.connect(self._move)

    def shut_down(self) -> None:
        self._choices.changed.disconnect(self._move)
        self._canvas.destinationCrsChanged.disconnect(self._move)
        self._remove()

    def _move(self) -> None:
        self._remove()
        if (spot := self._choices.spot_on_the_map()) is not None:
            xy = Projection(spot.crs, wkt_of(self._canvas.mapSettings().destinationCrs())).points(spot[:2])[0]
            self._marker = QgsVertexMarker(self._canvas)
            self._marker.setIconType(QgsVertexMarker.IconType.ICON_BOX)
            self._marker.setColor(QColor("#20242b"))
            self._marker.setFillColor(QColor("#ffd21f"))
            self._marker.setCenter(QgsPointXY(*xy))

    def _remove(self) -> None:
        if self._marker is not None:
            self._canvas.scene().removeItem(self._marker)
        self._marker = None
