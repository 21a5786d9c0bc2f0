"""The public maps, from the OpenStreetMap file to the written plan."""

import subprocess

import checker
import numpy as np
import pytest
from jinan import write_jinan
from pytest import approx
from qgis.analysis import QgsGraphAnalyzer, QgsGraphBuilder, QgsNetworkDistanceStrategy, QgsVectorLayerDirector
from qgis.core import QgsPointXY, QgsVectorLayer
from shapely.geometry import LineString

DEPOTS = {"aachen": "6.09,50.775", "copenhagen": "12.57,55.675", "porto": "-8.615,41.153"}
AMAGER, ZEALAND = [(12.605, 55.655), (12.578, 55.665)], [(12.55, 55.668), (12.58, 55.681)]
# The middle of the Douro, read off the map, carried on to beyond the data.
DOURO = LineString(
    [(-8.7, 41.145), (-8.632, 41.1455), (-8.625, 41.143), (-8.618, 41.1392), (-8.6135, 41.1393), (-8.6095, 41.1399)]
    + [(-8.602, 41.1411), (-8.597, 41.1398), (-8.59, 41.1385), (-8.5, 41.14)]
)


def demands(city):
    return {shop["id"]: shop["demand"] for shop in checker.read(city, "retailers")}


def regions_near(stops, places):
    xy = np.array([stop["geometry"].coords[0] for stop in stops])
    nearest = [np.linalg.norm((xy - place) * (0.6, 1), axis=1).argsort()[:3] for place in places]
    return {stops[index]["region"] for index in np.concatenate(nearest)}


def assert_banks_apart(name):
    stops = checker.read("regions.gpkg", "stops")
    if name == "copenhagen":
        assert not regions_near(stops, AMAGER) & regions_near(stops, ZEALAND)
    elif name == "porto":
        x, y = np.array([stop["geometry"].coords[0] for stop in stops]).T
        north, region = y > np.interp(x, *DOURO.xy), np.array([stop["region"] for stop in stops])
        assert north.any() and not north.all() and not set(region[north]) & set(region[~north])
    else:
        # Inside Aachen's inner ring, the streams run underground.
        assert len(regions_near(stops, [(6.08, 50.774), (6.084, 50.778), (6.089, 50.776), (6.086, 50.772)])) == 1


@pytest.mark.parametrize("retailers", ["shops", "addresses"])
@pytest.mark.parametrize("name", DEPOTS)
def test_dividing(name, retailers, osm_city, command):
    city = osm_city(name, retailers)
    summary = command("divide", retailers=city, barriers=city, roads=city, out="regions.gpkg").summary
    checker.check_regions("regions.gpkg", summary["retailers"])
    assert retailers == "addresses" or summary["regions"] <= 25
    assert_banks_apart(name)


# Porto has fewer addresses than n̄, so nothing there is split.
@pytest.mark.parametrize("name", ["aachen", "copenhagen"])
def test_small_regions_are_cut_along_streets(name, osm_city, command):
    city = osm_city(name, "addresses")
    assert command("divide", retailers=city, barriers=city, roads=city, out="regions.gpkg", max_area=1).status == 0
    assert all(each["area_km2"] <= 1 or each["retailers"] <= 2300 for each in checker.read("regions.gpkg", "regions"))
    assert checker.share_on_lines("regions.gpkg", checker.read(city, "roads") + checker.read(city, "barriers")) >= 0.9


def test_porto_without_roads(osm_city, command):
    city = osm_city("porto")
    summary = command(
        "plan", retailers=city, barriers=city, depot="-8.615,41.153", capacity=60, out="plan.gpkg"
    ).summary
    assert summary["unserved"] == 0
    checker.check_plan("plan.gpkg", demands(city), summary, 60)
    checker.check_sides("plan.gpkg", DOURO)


@pytest.mark.parametrize("name", DEPOTS)
def test_routes_keep_to_the_roads(name, osm_city, command):
    city = osm_city(name)
    summary = command(
        "plan", retailers=city, barriers=city, roads=city, depot=DEPOTS[name], capacity=60, out="plan.gpkg"
    ).summary
    checker.check_plan("plan.gpkg", demands(city), summary, 60, on_roads=True)
    checker.check_on_roads("plan.gpkg", checker.read(city, "roads"))
    assert summary["served"] >= 0.97 * summary["retailers"]


def test_jinan(shared_data, command, tmp_path):
    city = write_jinan(shared_data, tmp_path / "jinan.gpkg")
    summary = command(
        "plan", retailers=city, roads=city, depot=city, capacity=5000, out="plan.gpkg", effort="quick"
    ).summary
    checker.check_plan("plan.gpkg", demands(city), summary, 5000, on_roads=True)
    checker.check_on_roads("plan.gpkg", checker.read(city, "roads"))


def test_a_drivers_day_in_porto(osm_city, command):
    city, limits = osm_city("porto"), {"max_stops": 40, "shift": 3, "service_min": 4, "speed": 15}
    flags = {"retailers": city, "barriers": city, "roads": city, "depot": DEPOTS["porto"], "capacity": 60}
    summary = command("plan", **flags, **limits, even="time", out="plan.gpkg", effort="quick").summary
    checker.check_plan("plan.gpkg", demands(city), summary, 60, on_roads=True, **limits)


def test_legs_are_as_long_as_qgis_finds_them(osm_city, command, tmp_path):
    """Stops are put on vertices of a planned route, so that both are asked about the same two places."""
    city = osm_city("porto")
    flags = {"roads": city, "depot": DEPOTS["porto"], "capacity": 60, "overwrite": True}
    assert command("plan", retailers=city, method="paper", out="plan.gpkg", **flags).status == 0
    roads = checker.read(city, "roads")
    streets = {
        (round(x, 7), round(y, 7))
        for road in roads
        if road["highway"] in ("residential", "secondary", "tertiary")
        and {road["tunnel"], road["bridge"]} <= {"no", "", None}
        for x, y in road["geometry"].coords
    }
    driven = {
        (round(x, 7), round(y, 7)) for route in checker.read("plan.gpkg", "routes") for x, y in route["geometry"].coords
    }
    places = np.random.default_rng(0).permutation(sorted(driven & streets))[:61].tolist()
    rows = [f"{x},{y},{k // 3},{k}" for k, (x, y) in enumerate(places[1:])]
    (tmp_path / "legs.csv").write_text("\n".join(["lon,lat,van,place", *rows]))
    flags["depot"] = "{},{}".format(*places[0])
    # QGIS knows one-way streets and no other law, so both get roads that have no other.
    flags["roads"] = str(tmp_path / "one_way.gpkg")
    subprocess.run(["ogr2ogr", "-select", "oneway", flags["roads"], city, "roads"], check=True)
    assert (
        command("price", retailers="legs.csv", route_field="van", seq_field="place", out="legs.gpkg", **flags).status
        == 0
    )

    layer = QgsVectorLayer(f"{city}|layername=roads")
    both = QgsVectorLayerDirector.Direction.DirectionBoth
    director = QgsVectorLayerDirector(layer, layer.fields().indexOf("oneway"), "yes", "-1", "no", both)
    director.addStrategy(QgsNetworkDistanceStrategy())
    builder = QgsGraphBuilder(layer.crs())
    tied = director.makeGraph(builder, [QgsPointXY(*place) for place in places])
    graph = builder.graph()
    vertices = [graph.findVertex(point) for point in tied]
    for route in checker.read("legs.gpkg", "routes"):
        ring = [vertices[0], *vertices[1 + 3 * int(route["route"]) :][:3], vertices[0]]
        metres = sum(QgsGraphAnalyzer.dijkstra(graph, start, 0)[1][end] for start, end in zip(ring, ring[1:]))
        assert 1000 * route["km"] == approx(metres, rel=1e-3)
