"""The whole sample city, checked from the written files."""

from collections import defaultdict

import checker
import numpy as np
import pytest
from barrier_routes.cli.main import run
from pytest import approx
from shapely.geometry import Point
from shapely.ops import linemerge
from synthetic import changed_day, geojson


@pytest.fixture(scope="module")
def city(qgis_app, tmp_path_factory):
    path = tmp_path_factory.mktemp("whole") / "city.gpkg"
    assert run(["sample", "--out", str(path)]) == 0
    return path


@pytest.fixture(scope="module")
def demand(city):
    return {shop["id"]: shop["demand"] for shop in checker.read(city, "retailers", degrees=False)}


@pytest.fixture
def flags(city):
    layers = dict.fromkeys(("retailers", "barriers", "crossings", "depot"), city)
    return {**layers, "capacity": 5000, "out": "plan.gpkg", "overwrite": True, "effort": "quick"}


def test_the_plan_its_price_and_its_repair(command, city, demand, flags, tmp_path):
    summary = command("plan", **{**flags, "out": ["plan.gpkg", "plan.shp"]}).summary
    assert summary["served"] == 16_285 and 16 <= summary["regions"] <= 20
    checker.check_plan("plan.shp", demand, summary, 5000)
    checker.check_regions("plan.gpkg", 16_285)
    borders = checker.read("plan.gpkg", "borders")
    assert {border["role"] for border in borders} == {"must", "close", "split", "unused"}
    checker.check_must_lines("plan.gpkg")
    rivers = [each for each in checker.read(city, "barriers") if each["kind"] == "water"]
    wide = {each["name"] for each in rivers} - {each["name"] for each in borders if each["role"] != "must"}
    assert wide
    for name in wide:
        checker.check_sides("plan.gpkg", linemerge([each["geometry"] for each in rivers if each["name"] == name]))

    today = {**flags, "retailers": "plan.gpkg|layername=stops", "out": "today.gpkg"}
    priced = command("price", **today, route_field="route", seq_field="seq").summary
    assert [priced[name] for name in ("km", "spread_km", "total_cost")] == approx(
        [summary[name] for name in ("km", "spread_km", "total_cost")]
    )

    new_demand, unchanged = changed_day("plan.gpkg", tmp_path / "tomorrow.csv")
    tomorrow = {**flags, "retailers": "tomorrow.csv"}
    fresh, kept = command("plan", **tomorrow).summary, command("plan", **tomorrow, keep_field="van").summary
    checker.check_plan("plan.gpkg", new_demand, kept, 5000)
    stops = checker.read("plan.gpkg", "stops", degrees=False)
    assert np.mean([stop["route"] == stop["van"] for stop in stops if stop["id"] in unchanged]) >= 0.9
    assert kept["moved"] == sum(stop["route"] != stop["was_route"] for stop in stops if stop["van"])
    assert kept["total_cost"] <= 1.03 * fresh["total_cost"]


def test_even_stops(command, demand, flags):
    plain, even = command("plan", **flags).summary, command("plan", **flags, even="stops").summary
    checker.check_plan("plan.gpkg", demand, even, 5000)
    sizes = defaultdict(list)
    for route in checker.read("plan.gpkg", "routes", degrees=False):
        sizes[route["region"]].append(route["stops"])
    assert all(np.ptp(each) <= 0.1 * np.mean(each) for each in sizes.values()) and even["routes"] <= plain["routes"]


def test_a_drivers_day_from_two_depots(command, demand, flags, tmp_path):
    depots = geojson(
        tmp_path / "depots.geojson", (Point(116.95, 36.7), {"name": "West"}), (Point(117.08, 36.66), {"name": "East"})
    )
    limits = {"max_stops": 90, "shift": 6, "service_min": 3, "speed": 25}
    summary = command("plan", **{**flags, "depot": depots}, **limits).summary
    checker.check_plan("plan.gpkg", demand, summary, 5000, **limits)
    starts = {
        (route["depot"], round(route["geometry"].coords[0][0], 6)) for route in checker.read("plan.gpkg", "routes")
    }
    assert starts == {("West", 116.95), ("East", 117.08)}
