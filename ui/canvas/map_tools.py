"""The tools that work on the map: placing the depot, drawing a barrier, crossings, and a line's grade."""

from __future__ import annotations

from typing import Any, Callable

from qgis.core import QgsGeometry, QgsPointXY, QgsProject, QgsRectangle
from qgis.gui import QgsMapToolEmitPoint
from qgis.PyQt.QtCore import QObject, Qt, QTimer
from qgis.PyQt.QtGui import QCursor
from qgis.PyQt.QtWidgets import QApplication, QMenu, QToolButton

from ...gis.crs.projection import Projection
from ...gis.feature_set import FeatureSet
from ...gis.interop.memory import memory_layer
from ...gis.interop.qt import NO_FORM, plain, wkt_of
from ...gis.jobs.job import MapPoint
from ...gis.read.source import DRAWN
from ...gis.style.layers import ROLES, apply_style
from ...solver.language import later, tr
from ..state.result_layers import keep_in_project
from ..workbench import Workbench

_REACH_PIXELS = 9
_GRADES = {
    "": later("Grade it by its w"),
    "must": later("Must divide"),
    "may": later("May divide"),
    "ignore": later("Ignore it"),
}


class MapTools(QObject):
    """The dock's tools that take clicks on the map."""

    def __init__(self, workbench: Workbench, iface: Any) -> None:
        super().__init__(workbench)
        self._bench, self._iface, self._canvas = workbench, iface, iface.mapCanvas()
        self._tools: list[QgsMapToolEmitPoint] = []
        self._menu = QMenu(self._canvas)
        self._menu.setObjectName("line_menu")

    def attach(self, button: QToolButton, clicked: Callable[[QgsPointXY], None]) -> None:
        """Make the button switch on a tool that passes left clicks on."""
        tool = QgsMapToolEmitPoint(self._canvas)
        self._tools.append(tool)
        button.setCheckable(True)
        tool.setButton(button)
        tool.canvasClicked.connect(lambda point, which: clicked(point) if which == Qt.MouseButton.LeftButton else None)
        button.clicked.connect(lambda on: self._canvas.setMapTool(tool) if on else self._iface.actionPan().trigger())

    def shut_down(self) -> None:
        for each in (*self._tools, self._menu):
            if each is self._canvas.mapTool():
                self._canvas.unsetMapTool(each)
            each.setParent(None)
            each.deleteLater()

    def place_depot(self, point: QgsPointXY) -> None:
        self._bench.form.choices.set_spot(
            MapPoint(point.x(), point.y(), wkt_of(self._canvas.mapSettings().destinationCrs()))
        )
        self._pan_once_released()

    def _pan_once_released(self) -> None:
        """Go back to the pan tool, but not in mid-click: it would take the release, and centre the map there."""
        if QApplication.mouseButtons() & Qt.MouseButton.LeftButton:
            QTimer.singleShot(20, self._pan_once_released)
        else:
            self._iface.actionPan().trigger()

    def draw_barrier(self) -> None:
        """Start drawing a barrier with QGIS's own tool, and so with its snapping, tracing and undo."""
        project = QgsProject.instance()
        layer = next((each for each in project.mapLayers().values() if each.customProperty(DRAWN)), None)
        if layer is None:
            crs = wkt_of(self._canvas.mapSettings().destinationCrs())
            layer = memory_layer(
                FeatureSet("drawn", "LineString", crs, {"name": "text", "w_m": "real"}, [], []), tr("Drawn barriers")
            )
            layer.setCustomProperty(DRAWN, True)
            keep_in_project(layer)
            apply_style(layer, "drawn")
            form = layer.editFormConfig()
            form.setSuppress(NO_FORM)
            layer.setEditFormConfig(form)
            project.layerTreeRoot().insertLayer(0, project.addMapLayer(layer, False))
        self._bench.form.choices.add_barriers(layer)
        self._iface.setActiveLayer(layer)
        layer.startEditing()
        self._iface.actionAddFeature().trigger()
        self._bench.said.emit(tr("Click along the barrier, and right-click to finish. Ctrl+Z undoes it."), [])

    def toggle_crossing(self, point: QgsPointXY) -> None:
        state = self._bench.state
        if found := self._nearest("crossings_found", point):
            opposite, remarks = state.added_crossings, state.removed_crossings
        elif found := self._nearest("borders", point):
            opposite, remarks = state.removed_crossings, state.added_crossings
        else:
            return
        place = self._remark(found[1])
        reach = _REACH_PIXELS * self._canvas.mapUnitsPerPixel()
        to_map = Projection(state.remarks_crs, wkt_of(self._canvas.mapSettings().destinationCrs()))
        undone = [each for each in opposite if found[1].distance(*to_map.points(each)[0]) < reach]
        if undone:
            opposite.remove(undone[0])
        else:
            remarks.append(place)
        self._bench.touch()

    def inspect_line(self, point: QgsPointXY) -> None:
        if not (found := self._nearest("borders", point)):
            return
        line, place = found
        w = plain(line["w_m"])
        self._menu.clear()
        for text in (
            line["name"] or tr("Unnamed line"),
            tr("No crossing is known") if w is None else f"w = {w:,.0f} {tr('m')}",
            tr(ROLES[line["role"]]),
        ):
            self._menu.addAction(text.replace("&", "&&")).setEnabled(False)
        self._menu.addSeparator()
        for grade, label in _GRADES.items():
            action = self._menu.addAction(tr(label))
            action.setObjectName(f"grade_{grade or 'measured'}")
            action.setCheckable(True)
            action.setChecked(grade == (plain(line["forced"]) or ""))
            action.triggered.connect(lambda _, grade=grade: self._force(place, grade))
        self._menu.popup(QCursor.pos())

    def forget_remarks(self) -> None:
        state = self._bench.state
        state.grades, state.added_crossings, state.removed_crossings = [], [], []
        self._bench.touch()

    def _force(self, place: QgsPointXY, grade: str) -> None:
        self._bench.state.grades.append([*self._remark(place), grade])
        self._bench.touch()

    def _remark(self, place: QgsPointXY) -> list[float]:
        state, crs = self._bench.state, wkt_of(self._canvas.mapSettings().destinationCrs())
        state.remarks_crs = state.remarks_crs or crs
        return Projection(crs, state.remarks_crs).points([place.x(), place.y()])[0].tolist()

    def _nearest(self, name: str, point: QgsPointXY) -> tuple[Any, QgsPointXY] | None:
        """A result layer's feature under the pointer, and the nearest place on it, in the map's CRS."""
        layer, settings = self._bench.results.layer(name), self._canvas.mapSettings()
        reach, click, found = _REACH_PIXELS * self._canvas.mapUnitsPerPixel(), QgsGeometry.fromPointXY(point), []
        box = QgsRectangle(point.x() - reach, point.y() - reach, point.x() + reach, point.y() + reach)
        for feature in () if layer is None else layer.getFeatures(settings.mapToLayerCoordinates(layer, box)):
            geometry = feature.geometry()
            Projection(wkt_of(layer.crs()), wkt_of(settings.destinationCrs())).geometry(geometry)
            if name != "borders" or feature["kind"] == "barrier":
                found.append((geometry.distance(click), feature, geometry.nearestPoint(click).asPoint()))
        if name == "borders" and not found:
            self._bench.said.emit(tr("Divide first, then click on a barrier's line."), [])
        return min(found, key=lambda each: each[0])[1:] if found else None
