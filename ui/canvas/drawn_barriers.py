"""The barriers that the planner draws, reshapes and erases."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsGeometry, QgsPointXY, QgsProject
from qgis.PyQt.QtCore import QObject

from ...gis.crs.projection import Projection
from ...gis.interop.qt import wkt_of
from ...solver.language import tr
from ..background.layer_watcher import commit_unnoticed
from ..state.drawn_layer import drawn_layer, new_drawn_layer
from ..workbench import Workbench
from .region_tool import REACH_PIXELS


class DrawnBarriers(QObject):
    """Edits the layer of drawn barriers with QGIS's own tools, and so with its snapping, tracing and undo."""

    def __init__(self, workbench: Workbench, iface: Any) -> None:
        super().__init__(workbench)
        self._bench, self._iface, self._canvas = workbench, iface, iface.mapCanvas()
        QgsProject.instance().writeProject.connect(self._commit)
        workbench.planned.connect(self._end_reshaping)

    def shut_down(self) -> None:
        QgsProject.instance().writeProject.disconnect(self._commit)

    def draw(self) -> None:
        layer = drawn_layer()
        self._edit(new_drawn_layer(wkt_of(self._canvas.mapSettings().destinationCrs())) if layer is None else layer)
        self._iface.actionAddFeature().trigger()

    def reshape(self) -> None:
        if (layer := self._with_barriers()) is not None:
            self._edit(layer)
            self._iface.actionVertexToolActiveLayer().trigger()
            self._say(tr("Click on a corner of a drawn barrier, and then where it is to go. The + adds a corner."))

    def erase(self, point: QgsPointXY) -> None:
        if (layer := self._with_barriers()) is None:
            return
        to_map = Projection(wkt_of(layer.crs()), wkt_of(self._canvas.mapSettings().destinationCrs()))
        gaps = []
        for feature in layer.getFeatures():
            if feature.hasGeometry() and to_map.geometry(geometry := feature.geometry()):
                gaps.append((geometry.distance(QgsGeometry.fromPointXY(point)), feature.id()))
        if not gaps or min(gaps)[0] > REACH_PIXELS * self._canvas.mapUnitsPerPixel():
            self._say(tr("No drawn barrier is there. For any other, take “Edit regions”, and choose “Ignore it”."))
            return
        layer.startEditing()
        layer.beginEditCommand(tr("Erase a barrier"))
        layer.deleteFeature(min(gaps)[1])
        layer.endEditCommand()
        layer.triggerRepaint()

    def _end_reshaping(self) -> None:
        """A click on the new routes must not move a barrier's corner."""
        layer = drawn_layer()
        if (
            layer is not None
            and self._iface.activeLayer() is layer
            and self._iface.actionVertexToolActiveLayer().isChecked()
        ):
            self._iface.actionPan().trigger()

    def _commit(self, *_: object) -> None:
        """The project stores the drawn barriers, but QGIS would warn on closing that their edits are not saved."""
        if (layer := drawn_layer()) is not None and layer.providerType() == "memory" and layer.isModified():
            commit_unnoticed(layer)

    def _say(self, news: str) -> None:
        self._bench.said.emit(news, [])

    def _with_barriers(self) -> Any:
        layer = drawn_layer()
        if layer is not None and layer.featureCount():
            return layer
        self._say(tr("You have drawn no barrier yet. Click “Draw” first."))
        return None

    def _edit(self, layer: Any) -> None:
        self._bench.form.choices.add_barriers(layer)
        self._iface.setActiveLayer(layer)
        layer.startEditing()
