"""The dock's road settings: what a project starts with, and the table of speeds."""

import pytest
from barrier_routes.gis.jobs.job import MapPoint
from barrier_routes.ui.form.setup_page import SetupPage
from barrier_routes.ui.project_link import ProjectLink
from barrier_routes.ui.state.project_state import ProjectState, store
from barrier_routes.ui.workbench import Workbench
from dispatcher import settle
from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtWidgets import QDoubleSpinBox, QToolButton
from shapely.geometry import LineString, Point
from synthetic import geojson


@pytest.fixture
def bench(qgis_new_project):
    form = SetupPage(QToolButton())
    bench = Workbench(form, form)
    bench.link = ProjectLink(bench)
    yield bench
    bench.link.shut_down()
    bench.shut_down()
    QgsProject.instance().clear()


def test_a_new_project_goes_by_road_and_an_old_one_as_it_did(bench):
    def chosen():
        return [bench.form.values()[name] for name in ("speeds", "ways")]

    assert chosen() == ["road", "fastest"]
    store(QgsProject.instance(), ProjectState(settings={"capacity": 20}), {})
    bench.link.load()
    assert chosen() == ["flat", "shortest"]
    QgsProject.instance().clear()
    assert chosen() == ["road", "fastest"]


def test_a_changed_speed_outdates_the_routes_and_is_saved(bench, tmp_path):
    project, form = QgsProject.instance(), bench.form
    street = LineString([(6, 50), (6, 50.02)]), {"highway": "residential"}
    for name, feature in (("retailers", Point(6, 50.02)), ("roads", street)):
        layer = QgsVectorLayer(str(geojson(tmp_path / f"{name}.geojson", feature)), name)
        form.choices.combos[name].setLayer(project.addMapLayer(layer))
    form.choices.set_spot(MapPoint(6, 50))
    form.put({"capacity": 20, "method": "paper", "no_numba": True})

    def speed_driven():
        bench.plan()
        settle(bench)
        (route,) = bench.results.feature_sets["routes"].records()
        return route["km"] / route["hours"]

    box = form.settings.findChild(QDoubleSpinBox, "speed_residential")
    assert box.value() == 25 == pytest.approx(speed_driven())
    box.setValue(18)
    settle(bench)
    assert bench.state.outdated() and speed_driven() == pytest.approx(18)
    assert project.write(str(tmp_path / "project.qgs"))
    project.clear()
    assert box.value() == 25
    project.read(str(tmp_path / "project.qgs"))
    settle(bench)
    assert box.value() == 18 and not bench.state.outdated()
