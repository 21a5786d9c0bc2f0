"""The dock keeps the planner's choices and data through the less usual turns. In this process, without a screen."""

import gc
import sys
import threading

import pytest
from barrier_routes.gis.feature_set import FeatureSet
from barrier_routes.gis.interop.memory import memory_layer
from barrier_routes.gis.jobs.job import MapPoint
from barrier_routes.solver.numba_loader import NumbaLoader
from barrier_routes.ui.form.setup_page import SetupPage
from barrier_routes.ui.project_link import ProjectLink
from barrier_routes.ui.state.result_layers import keep_in_project
from barrier_routes.ui.workbench import Workbench
from dispatcher import settle
from qgis.core import QgsFeature, QgsProject, QgsVectorFileWriter, QgsVectorLayer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QComboBox, QToolButton
from shapely.geometry import Point
from synthetic import SHOPS, geojson


@pytest.fixture
def bench(qgis_new_project, tmp_path):
    form = SetupPage(QToolButton())
    bench = Workbench(form, form)
    link = ProjectLink(bench)
    path = geojson(tmp_path / "shops.geojson", *((Point(x, y), {"boxes": demand}) for *_, x, y, demand in SHOPS))
    form.choices.combos["retailers"].setLayer(QgsProject.instance().addMapLayer(QgsVectorLayer(str(path), "shops")))
    form.choices.set_spot(MapPoint(117, 36.65))
    form.put({"demand_field": "boxes", "capacity": 20, "method": "paper", "no_numba": True})
    yield bench
    link.shut_down()
    bench.shut_down()
    QgsProject.instance().clear()


def test_picking_the_same_layer_again_keeps_its_fields(bench):
    combo = bench.form.choices.combos["retailers"]
    combo.layerChanged.emit(combo.currentLayer())
    assert bench.form.values()["demand_field"] == "boxes"


def test_fields_outlast_a_file_that_has_moved(bench, tmp_path):
    project = QgsProject.instance()
    assert project.write(str(tmp_path / "project.qgs"))
    project.clear()
    moved = (tmp_path / "shops.geojson").rename(tmp_path / "moved.geojson")
    project.read(str(tmp_path / "project.qgs"))
    (layer,) = project.mapLayers().values()
    layer.setDataSource(str(moved), "shops", "ogr")
    bench.divide()
    settle(bench)
    assert bench.results.feature_sets["regions"].records()[0]["demand"] == 39.5
    assert bench.form.orders.findChild(QComboBox, "demand_field").currentText() == "boxes"


def test_a_result_that_was_made_permanent_is_left_alone(bench, tmp_path):
    bench.plan()
    settle(bench)
    layer, path, options = (
        bench.results.layer("routes"),
        tmp_path / "mine.gpkg",
        QgsVectorFileWriter.SaveVectorOptions(),
    )
    QgsVectorFileWriter.writeAsVectorFormatV3(layer, str(path), layer.transformContext(), options)
    layer.setDataSource(str(path), "mine", "ogr")
    saved = [feature.attributes() for feature in layer.getFeatures()]
    bench.form.put({"capacity": 99})
    bench.plan()
    settle(bench)
    assert [feature.attributes() for feature in layer.getFeatures()] == saved and len(saved) > 1
    assert bench.results.layer("routes").featureCount() == 1


def test_saving_a_drawn_layers_edits_leaves_the_project_unsaved(bench):
    layer = memory_layer(FeatureSet("drawn", "LineString", "", {}, [], []))
    keep_in_project(layer)
    QgsProject.instance().addMapLayer(layer).startEditing()
    QgsProject.instance().setDirty(False)
    layer.addFeature(QgsFeature())
    assert layer.commitChanges() and QgsProject.instance().isDirty()


def test_after_a_cancel_the_results_are_known_to_be_behind(bench):
    bench.plan()
    settle(bench)
    bench.form.put({"capacity": 13})
    bench.plan()
    bench.background.cancel()
    settle(bench)
    assert bench.is_behind
    bench.divide()
    settle(bench)
    assert not bench.is_behind and bench.state.outdated()


def test_long_collections_are_held_off_until_numba_has_loaded_even_after_cancel(bench, monkeypatch):
    pytest.importorskip("numba")
    loader, loading, may_end, usual = NumbaLoader(), threading.Event(), threading.Event(), sys.getswitchinterval()
    monkeypatch.setattr("barrier_routes.ui.background.tasks.NUMBA", loader)

    def rehearse(engine):
        loading.set()
        may_end.wait(120)

    bench.background.start("plan", "Planning", lambda progress: loader.engine(rehearse, progress), print)
    try:
        while not loading.is_set():
            assert not loader.failure
            QTest.qWait(10)
        bench.background.cancel()
        settle(bench)
        QTest.qWait(300)
        assert gc.get_freeze_count() > 0
        assert sys.getswitchinterval() < usual
    finally:
        may_end.set()
    while loader.is_loading:
        QTest.qWait(10)
    QTest.qWait(300)
    assert (gc.get_freeze_count(), sys.getswitchinterval()) == (0, usual)
