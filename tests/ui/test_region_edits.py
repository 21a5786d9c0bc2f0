"""Undo, freezing, comparing and exporting the planner's regions, in the whole dock but without a screen."""

import time

import checker
import pytest
from barrier_routes.gis.feature_set import FeatureSet
from barrier_routes.gis.interop.memory import memory_layer
from barrier_routes.gis.jobs.job import MapPoint
from barrier_routes.gis.read.source import DRAWN
from barrier_routes.ui.actions.route_edits import RouteEdits
from barrier_routes.ui.canvas.map_tools import MapTools
from barrier_routes.ui.dock import Dock
from dispatcher import Planner
from qgis.core import QgsApplication, QgsCoordinateReferenceSystem, QgsPointXY, QgsProject, QgsRectangle, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QPoint, Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAction, QApplication, QInputDialog
from shapely.geometry import LineString, Point
from synthetic import geojson


def at(x, y):
    """A place in a town of 6 by 4 shops, which stand at the halves."""
    return 117 + x / 100, 36.6 + y / 100


def north_south(x):
    return LineString([at(x, -2), at(x, 6)])


class Desk:
    def __init__(self, dock, canvas, folder):
        self.dock, self.bench, self.canvas, self.folder = dock, dock.workbench, canvas, folder

    def find(self, name):
        return self.dock.findChild(QObject, name)

    def settle(self):
        QTest.qWait(5)
        while self.bench.is_busy or QgsApplication.taskManager().countActiveTasks():
            time.sleep(0.002)
            QgsApplication.processEvents()
        QTest.qWait(5)

    def press(self, name):
        self.find(name).click()
        self.settle()

    def click(self, x, y, entry=None, button=Qt.MouseButton.LeftButton):
        pixel = self.canvas.getCoordinateTransform().transform(QgsPointXY(*at(x, y)))
        QTest.mouseClick(self.canvas.viewport(), button, pos=QPoint(round(pixel.x()), round(pixel.y())))
        self.settle()
        if entry:
            menu = QApplication.activePopupWidget()
            menu.hide()
            menu.findChild(QAction, entry).trigger()
            self.settle()

    def put(self, **values):
        self.bench.form.put(values)
        self.settle()

    def sizes(self):
        return sorted(each["retailers"] for each in self.bench.results.feature_sets["regions"].records())

    def column(self, table, index):
        model = self.find(table).model()
        return [model.index(line, index).data() for line in range(model.rowCount())]


@pytest.fixture
def desk(qgis_new_project, qgis_iface, tmp_path):
    shops = geojson(tmp_path / "shops.geojson", *(Point(at(x + 0.5, y + 0.5)) for x in range(6) for y in range(4)))
    lines = geojson(tmp_path / "lines.geojson", (north_south(1), {"w_m": 500}), (north_south(3), {"w_m": 900}))
    layers = QgsProject.instance().addMapLayers([QgsVectorLayer(str(path), path.stem) for path in (shops, lines)])
    canvas = qgis_iface.mapCanvas()
    canvas.setDestinationCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    canvas.setExtent(QgsRectangle(*at(-1, -1), *at(7, 5)))
    desk = Desk(Dock(qgis_iface), canvas, tmp_path)
    desk.bench.form.choices.put({"retailers": layers[0].id(), "barriers": [layers[1].id()]})
    desk.bench.form.choices.set_spot(MapPoint(*at(4, 2)))
    desk.put(capacity=99, method="paper", no_numba=True)
    desk.press("divide")
    desk.press("inspect_line")
    yield desk
    desk.settle()
    desk.dock.shut_down()
    desk.dock.setParent(None)
    QgsProject.instance().clear()


def test_one_undo_covers_joins_splits_grades_and_crossings(desk):
    def now():
        return desk.sizes(), len(desk.bench.state.added_crossings)

    seen = [now()]
    desk.click(1, 2, "join_across")
    seen.append(now())
    desk.click(5, 2, "begin_draw")
    desk.click(4, 1)
    desk.click(5, 1)
    desk.click(5, 1, button=Qt.MouseButton.RightButton)
    seen.append(now())
    desk.canvas.setExtent(QgsRectangle(*at(-1, -1), *at(7, 5)))
    desk.dock.findChild(MapTools).toggle_crossing(QgsPointXY(*at(1, 2)))
    desk.settle()
    seen.append(now())
    desk.click(3, 3, "grade_ignore")
    seen.append(now())
    assert seen[:4] == [([4, 8, 12], 0), ([12, 12], 0), ([3, 9, 12], 0), ([3, 9, 12], 1)] and len(seen[4][0]) == 2
    for button, expected in (("undo_edit", seen[-2::-1]), ("redo_edit", seen[1:])):
        for state in expected:
            desk.press(button)
            assert now() == state
        assert not desk.find(button).isEnabled()


def test_a_decision_that_lapses_is_listed_and_can_be_forgotten(desk, monkeypatch):
    for place, name in (((0.5, 2), "West"), ((5, 2), "East"), ((2, 2), "east"), ((5, 2), "Far East")):
        monkeypatch.setattr(QInputDialog, "getText", lambda *_, name=name, **__: (name, True))
        desk.click(*place, "begin_name")
    assert set(desk.column("regions_table", 1)) == {"West", "", "Far East"}
    shops = desk.bench.form.choices.layer("retailers")
    shops.startEditing()
    shops.deleteFeatures([0, 1, 2, 3])
    desk.settle()
    assert desk.column("decisions", 2) == ["Does not apply: no retailer is there now", "Holds"]
    assert "decisions_lapsed" in {each.code for each in desk.bench.warnings()}
    desk.find("decisions").selectRow(0)
    desk.press("forget_decision")
    assert desk.column("decisions", 2) == ["Holds"]
    desk.press("undo_edit")
    shops.rollBack()
    desk.settle()
    assert desk.column("decisions", 2) == ["Holds", "Holds"]


def test_frozen_regions_outlast_thresholds_and_reopening_and_are_priced_beside_ours(desk):
    desk.click(1, 2, "join_across")
    desk.press("plan")
    desk.press("freeze")
    assert not desk.bench.state.outdated() and desk.column("decisions", 2)[0].startswith("Set aside")
    desk.put(max_detour=2000)
    project, path = QgsProject.instance(), str(desk.folder / "project.qgs")
    assert project.write(path) and project.read(path)
    desk.press("divide")
    assert desk.sizes() == [12, 12]
    desk.press("price_regions")
    assert "Our 1 regions against the 2 given: -1 vehicles" in desk.find("compare_note").text()
    desk.press("unfreeze")
    assert desk.sizes() == [24] and "Our" not in desk.find("compare_note").text()
    desk.press("undo_edit")
    assert desk.sizes() == [12, 12]


def test_a_locked_route_outlives_a_split_and_the_others_are_outdated(desk):
    desk.press("plan")
    state = desk.bench.state
    locked = max((route.stops for route in state.plan.routes.values()), key=len)
    RouteEdits(desk.bench).toggle_lock([name for name, route in state.plan.routes.items() if route.stops == locked])
    desk.click(5, 2, "begin_choose")
    desk.click(5, 2)
    desk.click(1, 2, "join_across")
    assert len(desk.sizes()) == 3 and len(state.outdated()) == 3
    desk.press("plan")
    routes = [route.stops for route in state.plan.routes.values()]
    assert len(routes) == 2 and locked in routes and not state.outdated()


def test_drawn_barriers_export_with_their_grades_and_divide_alike_in_the_command(desk, command, monkeypatch):
    crs, lines = desk.bench.results.feature_sets["regions"].crs, [north_south(x).wkb for x in (4, 5)]
    layer = memory_layer(FeatureSet("drawn", "LineString", crs, {"name": "text"}, [["Wall"], ["Fence"]], lines))
    layer.setCustomProperty(DRAWN, True)
    desk.bench.form.choices.add_barriers(QgsProject.instance().addMapLayer(layer))
    desk.settle()
    desk.click(5, 2, "grade_may")
    desk.press("plan")
    Planner(desk.dock, desk.folder, monkeypatch).export("out.shp", "layers.shp")
    grades = {each["name"]: each["grade"] for each in checker.read(desk.folder / "out.shp", "drawn_barriers")}
    assert grades == {"Wall": "must", "Fence": "may"}
    barriers = ["lines.geojson", "out_drawn_barriers.shp"]
    command("divide", retailers="shops.geojson", barriers=barriers, grade_field="grade", out="again.gpkg")
    assert sorted(each["retailers"] for each in checker.read("again.gpkg", "regions")) == desk.sizes() == [4, 4, 8, 8]
