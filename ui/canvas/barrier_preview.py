"""While a barrier is being drawn, shows the retailers and vehicles on each side of it."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.core import QgsPointXY
from qgis.gui import QgsMapToolCapture
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QEvent, QObject, QTimer

from ...gis.interop.qt import LINE
from ..actions.region_edits import RegionEdits
from .sketch import Sketch


class BarrierPreview(QObject):
    """Follows QGIS's own drawing tool, on any layer of barriers. The line is taken to run straight on."""

    def __init__(self, edits: RegionEdits, canvas: Any) -> None:
        super().__init__(edits)
        self._edits, self._canvas, self._sketch = edits, canvas, Sketch(canvas, self)
        self._pointer = QgsPointXY()
        # Of many moves in a row, only the last is worked out.
        self._soon = QTimer(self)
        self._soon.setSingleShot(True)
        self._soon.timeout.connect(self._show)
        canvas.xyCoordinates.connect(self._moved)
        canvas.mapToolSet.connect(self._tool_changed)
        canvas.keyPressed.connect(self._again)
        canvas.viewport().installEventFilter(self)

    def shut_down(self) -> None:
        self._soon.stop()
        self._canvas.xyCoordinates.disconnect(self._moved)
        self._canvas.mapToolSet.disconnect(self._tool_changed)
        self._canvas.keyPressed.disconnect(self._again)
        self._canvas.viewport().removeEventFilter(self)
        self._sketch.shut_down()

    def eventFilter(self, watched: Any, event: Any) -> bool:
        if event.type() == QEvent.Type.MouseButtonRelease:
            self._again()
        return False

    def _moved(self, point: QgsPointXY) -> None:
        self._pointer = QgsPointXY(point)
        self._again()

    def _again(self, *_: object) -> None:
        self._soon.start(0)

    def _tool_changed(self, *_: object) -> None:
        self._sketch.clear()
        if self._capture_tool() is not None:
            self._edits.catch_up()

    def _capture_tool(self) -> Any:
        """QGIS's tool for adding a feature, if it is at work on a layer of barrier lines."""
        tool, layer = self._canvas.mapTool(), self._canvas.currentLayer()
        if tool is None or not tool.inherits("QgsMapToolDigitizeFeature"):
            return None
        if layer not in self._edits.bench.form.choices.barrier_layers() or layer.geometryType() != LINE:
            return None
        return sip.cast(tool, QgsMapToolCapture)

    def _show(self) -> None:
        self._sketch.clear()
        tool, reviewed = self._capture_tool(), self._edits.bench.reviewed
        # No barrier cuts regions that are given.
        if tool is None or reviewed is None or self._edits.given_layer is not None or tool.size() == 0:
            return
        settings, layer = self._canvas.mapSettings(), self._canvas.currentLayer()
        clicked = [settings.layerToMapCoordinates(layer, QgsPointXY(point)) for point in tool.pointsZM()]
        self._sketch.use(reviewed.plane)
        xy = self._sketch.on_plane(*clicked, self._pointer)
        for proposal in reviewed.review.crossed_by(xy[np.isfinite(xy).all(axis=1)]):
            self._sketch.sides(proposal)
