"""The ways to get layers into an empty project: the sample, an OpenStreetMap extract, or a spreadsheet."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Callable

from qgis.core import QgsApplication, QgsCoordinateReferenceSystem, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QTimer
from qgis.PyQt.QtWidgets import QFileDialog

from ...gis.feature_set import FeatureSet
from ...gis.interop.memory import features_of, memory_layer
from ...gis.jobs.job import checked_settings
from ...gis.osm.city import CREDIT, import_osm
from ...gis.osm.extract import FILE_FILTER
from ...gis.read.imported import imported_features
from ...gis.read.source import COPY_OF, file_source
from ...gis.sample.city import CAPACITY, sample_city
from ...gis.style.layers import TITLES, apply_style
from ...gis.write.export import Export
from ...solver.findings import Finding
from ...solver.language import tr
from ...solver.progress import Progress
from ..state.result_layers import keep_in_project
from ..workbench import Workbench


class LayerLoader(QObject):
    """Loads the sample, an OpenStreetMap extract or a spreadsheet into the project, and chooses it in the form."""

    def __init__(self, workbench: Workbench, iface: Any) -> None:
        super().__init__(workbench)
        self._bench, self._iface = workbench, iface

    def load_sample(self) -> None:
        folder = Path(QgsApplication.qgisSettingsDirPath()) / "barrier_routes"
        self._make_city(
            _unused(folder / "sample_city.gpkg"),
            lambda progress: (sample_city(), []),
            tr("Sample city (synthetic)"),
            tr("Synthetic data"),
        )

    def import_extract(self, retailers: str) -> None:
        name, _ = QFileDialog.getOpenFileName(self._iface.mainWindow(), tr("Import OpenStreetMap"), "", FILE_FILTER)
        if name:
            path = Path(name)
            stem = path.name.split(".")[0]
            self._make_city(
                _unused(path.with_name(f"{stem}.gpkg")),
                lambda progress: import_osm(path, retailers, progress),
                stem,
                CREDIT,
            )

    def open_retailers(self) -> None:
        kinds = tr("Retailers") + " (*.csv *.xlsx *.tsv *.txt *.shp *.gpkg *.geojson *.json *.kml);;* (*)"
        name, _ = QFileDialog.getOpenFileName(self._iface.mainWindow(), tr("Retailers"), "", kinds)
        if not name:
            return
        values = self._bench.form.values()

        def work(progress: Progress) -> tuple[FeatureSet, list, Sequence[Finding]]:
            options = checked_settings(values)["options"]
            feature_set, warnings = imported_features(file_source(name), options, progress)
            return feature_set, features_of(feature_set), warnings

        def done(result: tuple[FeatureSet, list, Sequence[Finding]]) -> None:
            feature_set, features, warnings = result
            layer = memory_layer(feature_set, Path(name).name, features)
            layer.setCustomProperty(COPY_OF, name)
            keep_in_project(layer)
            apply_style(layer, "retailers")
            QgsProject.instance().addMapLayer(layer)
            self._bench.form.choices.combos["retailers"].setLayer(layer)
            self._zoom(layer)
            news = tr(
                "Rows read: {count:,}. The project keeps a copy; open the file again when it changes.",
                count=len(feature_set.rows),
            )
            self._bench.said.emit(news, list(warnings))

        self._bench.background.start("load", tr("Reading {file}", file=Path(name).name), work, done)

    def _make_city(
        self, path: Path, make: Callable[[Progress], tuple[list[FeatureSet], list[Finding]]], title: str, credit: str
    ) -> None:
        def work(progress: Progress) -> tuple[list[str], list[Finding]]:
            feature_sets, warnings = make(progress.part(0, 0.8))
            Export([path], "city", [".gpkg"]).write(feature_sets, {"source": credit}, progress.part(0.8, 1))
            return [feature_set.name for feature_set in feature_sets], warnings

        def done(result: tuple[list[str], list[Finding]]) -> None:
            names, warnings = result
            self._add_city(path, names, title)
            news = tr("{credit}. The layers are in {file}.", credit=credit, file=path)
            if credit == CREDIT:
                self._bench.form.cross_to_save.setChecked(True)
                news += " " + tr("“Cross to save” is now ticked, since nobody chose these barriers.")
            self._bench.said.emit(news, warnings)

        self._bench.background.start("load", title, work, done)

    def _add_city(self, path: Path, names: list[str], title: str) -> None:
        project = QgsProject.instance()
        ids: dict[str, str] = {}
        was_empty = project.count() == 0
        group = project.layerTreeRoot().insertGroup(_above_the_backdrop(), title)
        for name in (name for name in ("depot", "retailers", "crossings", "barriers", "roads") if name in names):
            layer = project.addMapLayer(QgsVectorLayer(f"{path}|layername={name}", tr(TITLES[name]), "ogr"), False)
            group.addLayer(layer).setExpanded(False)
            ids[name] = layer.id()
        choices: dict[str, Any] = {**ids, "barriers": [ids["barriers"]]}
        if "depot" in ids:
            # The sample starts on straight lines, so that its first plan is a quick one.
            del choices["roads"]
            self._bench.form.put({"capacity": CAPACITY})
        self._bench.form.choices.put(choices)
        retailers = project.mapLayer(ids["retailers"])
        if was_empty and retailers.crs().isGeographic():
            # A map in degrees is stretched sideways.
            middle = retailers.extent().center()
            zone = (32601 if middle.y() >= 0 else 32701) + int((middle.x() + 180) // 6) % 60
            QTimer.singleShot(25, lambda: project.setCrs(QgsCoordinateReferenceSystem(f"EPSG:{zone}")))
        self._zoom(retailers)

    def _zoom(self, layer: QgsVectorLayer) -> None:
        """Zoom to the layer, after QGIS has taken the first layer's CRS and extent for its own."""
        self._iface.setActiveLayer(layer)
        QTimer.singleShot(50, self._iface.actionZoomToLayers().trigger)


def _unused(path: Path) -> Path:
    """This name or a numbered one that no file has: an earlier copy may hold the user's edits."""
    names = (path.with_name(f"{path.stem}_{number}.gpkg") for number in itertools.count(2))
    return next(each for each in itertools.chain([path], names) if not each.exists())


def _above_the_backdrop() -> int:
    """The place in the layer tree under our results and over any base map."""
    nodes = QgsProject.instance().layerTreeRoot().children()
    return next((index + 1 for index, node in enumerate(nodes) if node.name() == "Barrier Routes"), 0)
