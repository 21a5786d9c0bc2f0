"""Opens a spreadsheet, or another file of retailers, as a layer that the project keeps."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any, Callable, NamedTuple

import numpy as np
from qgis.core import QgsProject, QgsSettings
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import QFileDialog, QInputDialog

from ...gis.feature_set import FeatureSet
from ...gis.interop.memory import features_of, memory_layer
from ...gis.jobs.job import checked_settings
from ...gis.read.imported import imported_features
from ...gis.read.layers.features import SHEET_ROW
from ...gis.read.locating import in_degrees
from ...gis.read.source import COPY_OF, file_source
from ...gis.read.spreadsheet import SUFFIXES
from ...gis.read.table import SeveralLayers
from ...gis.style.layers import apply_style
from ...solver.findings import Finding
from ...solver.language import tr
from ...solver.progress import Progress
from ..state.result_layers import keep_in_project
from ..state.retailer_copies import UNTOUCHED
from ..state.stop_index import StopIndex
from ..workbench import Workbench
from .new_day import NewDay

LAST_FOLDER = "BarrierRoutes/orders_folder"
_LAYER_SUFFIXES = (".shp", ".zip", ".gpkg", ".geojson", ".json", ".kml", ".kmz", ".gpx", ".dxf")


class _Copy(NamedTuple):
    """A file as it was read."""

    feature_set: FeatureSet
    features: list
    warnings: Sequence[Finding]


class OrderFiles(QObject):
    """Asks for a file of retailers, reads it, and begins its day. `zoom` shows a layer on the map."""

    opened = pyqtSignal()

    def __init__(self, workbench: Workbench, window: Any, zoom: Callable[[Any, bool], None]) -> None:
        super().__init__(workbench)
        self._bench, self._window, self._zoom, self._day = workbench, window, zoom, NewDay(workbench)

    def open(self) -> None:
        patterns = " ".join(f"*{suffix}" for suffix in (*SUFFIXES, *_LAYER_SUFFIXES))
        kinds, folder = f"{tr('Retailers')} ({patterns});;* (*)", QgsSettings().value(LAST_FOLDER, "")
        path, _ = QFileDialog.getOpenFileName(self._window, tr("Retailers"), folder, kinds)
        if path:
            QgsSettings().setValue(LAST_FOLDER, str(Path(path).parent))
            self._read(path, "")

    def _read(self, path: str, sheet: str) -> None:
        values, depot = self._bench.form.values(), self._bench.form.choices.spot_on_the_map()
        source = file_source(f"{path}|layername={sheet}" if sheet else path)
        nearby = list(in_degrees(np.array([depot[:2]]), depot.crs)) if depot else []

        def work(progress: Progress) -> _Copy | SeveralLayers:
            try:
                feature_set, warnings = imported_features(source, checked_settings(values)["options"], progress, nearby)
            except SeveralLayers as error:
                return error
            return _Copy(feature_set, features_of(feature_set), warnings)

        def done(result: _Copy | SeveralLayers) -> None:
            if isinstance(result, _Copy):
                self._add(result, path, source.label)
            else:
                # Not from within the task's own ending.
                QTimer.singleShot(0, lambda: self._ask_for_sheet(path, result.names))

        self._bench.background.start("load", tr("Reading {file}", file=source.label), work, done)

    def _ask_for_sheet(self, path: str, names: Sequence[str]) -> None:
        question = tr("Which sheet or layer holds the retailers?")
        sheet, is_chosen = QInputDialog.getItem(self._window, Path(path).name, question, list(names), 0, False)
        if is_chosen:
            self._read(path, sheet)

    def _add(self, copy: _Copy, path: str, label: str) -> None:
        layer = memory_layer(copy.feature_set, label, copy.features)
        layer.setCustomProperty(COPY_OF, path)
        layer.setCustomProperty(UNTOUCHED, True)
        keep_in_project(layer)
        apply_style(layer, "retailers")
        self._day.open(layer, copy.warnings)
        if not self._bench.state.plan.routes:
            self._zoom(layer, QgsProject.instance().count() == 1)
        self.opened.emit()
        news = tr(
            "Rows read: {count:,}. The project keeps a copy; open the file again when it changes.",
            count=len(copy.feature_set.rows),
        )
        self._bench.said.emit(f"{_without_a_place(copy.feature_set)} {news}".strip(), [])


def _without_a_place(copy: FeatureSet) -> str:
    """A line on the rows that have no coordinates; empty if there are none."""
    lost = [row for row, wkb in enumerate(copy.geometries) if wkb is None]
    shops = [
        tr("Row {number}: {shop}", number=each["fields"].get(SHEET_ROW, each["row"] + 1), shop=each["name"] or "?")
        for each in StopIndex(copy).records(lost[:3])
    ]
    line = tr(
        "⚠ Rows without coordinates, which get no delivery: {count:,}. {shops}.",
        count=len(lost),
        shops="; ".join(shops),
    )
    return line if lost else ""
