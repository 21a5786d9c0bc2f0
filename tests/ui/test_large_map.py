"""The dock on a large map, of which it reads a part."""

import math

import province
import pytest
from barrier_routes.gis.read import road_layer
from barrier_routes.solver.dividing.survey import road_map
from qgis.core import QgsFeatureRequest, QgsProject, QgsVectorLayer
from shops_in_line import reopen

FEW = 250
WAYS = province.ways(60, lambda at: max(map(abs, at)) <= 3 or (at[0] >= 45 and abs(at[1]) <= 5))


@pytest.fixture
def planner(idle_planner, monkeypatch):
    counts, read_roads = [], road_layer.read_roads
    monkeypatch.setattr(
        road_layer, "read_roads", lambda *given: counts.append(len(given[0].rows)) or read_roads(*given)
    )
    monkeypatch.setattr(road_map, "FEW_ROADS", FEW)
    idle_planner.rows_read = counts
    return idle_planner


def plan_on(planner, name):
    layer = QgsVectorLayer(str(province.write(planner.folder / name, WAYS)), "roads", "ogr")
    QgsProject.instance().addMapLayer(layer)
    planner.open("shops.csv", [(k, "", *province.degrees((200 * k, 390)), 1) for k in (-2, 1, 2)])
    planner.type_depot("10, 50")
    planner.find("roads").setLayer(layer)
    planner.bench.form.put({"capacity": 10, "no_numba": True, "effort": "quick"})
    planner.press("plan")
    assert planner.bench.state.plan.summary["served"] == 3


@pytest.mark.parametrize("name", ["roads.gpkg", "roads.geojson"])
def test_a_plan_reads_a_part_and_is_outdated_by_an_edit_to_its_roads(planner, name):
    plan_on(planner, name)
    reopen(planner)
    assert max(planner.rows_read) < len(WAYS) / 2 and not planner.bench.state.outdated()
    layer = planner.find("roads").currentLayer()
    near = next(layer.getFeatures(QgsFeatureRequest().setFilterExpression("oneway = 'no'")))
    layer.startEditing()
    layer.changeAttributeValue(near.id(), layer.fields().indexOf("oneway"), "yes")
    planner.settle()
    assert planner.bench.state.outdated()
    layer.rollBack()


def test_a_plan_that_was_stored_with_every_road_read_opens_up_to_date(planner, monkeypatch):
    monkeypatch.setattr(road_map, "FEW_ROADS", math.inf)
    plan_on(planner, "roads.gpkg")
    monkeypatch.setattr(road_map, "FEW_ROADS", FEW)
    reopen(planner)
    # A change that leaves the regions as they are has them divided anew.
    planner.bench.form.put({"max_retailers": 5000})
    planner.settle()
    assert min(planner.rows_read) < len(WAYS) and not planner.bench.state.outdated()
