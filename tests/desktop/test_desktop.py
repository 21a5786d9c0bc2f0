"""The zip in a fresh profile of the real QGIS desktop, worked with the mouse and the keyboard."""

import subprocess
from pathlib import Path

import checker
import pytest
from launch import in_desktop
from synthetic import SHOPS, scatter, shops_csv

SCENARIOS = Path(__file__).with_name("scenarios.py")


@pytest.fixture
def town(tmp_path):
    shops = [(k, f"POINT ({x + 500_000} {y + 4_050_000})") for k, (x, y) in enumerate(scatter(150), 1)]
    river = [("River", '"LINESTRING (501000 4049000, 501000 4055000)"')]
    for name, rows, header, shape in (("shops", shops, "id,WKT", "POINT"), ("river", river, "name,WKT", "LINESTRING")):
        table = shops_csv(tmp_path / f"{name}.csv", rows, header)
        options = ["-a_srs", "EPSG:32650", "-nlt", shape, "-oo", "KEEP_GEOM_COLUMNS=NO"]
        subprocess.run(["ogr2ogr", *options, table.with_suffix(".gpkg"), table], check=True)
    return tmp_path


def test_from_the_sample_to_a_shapefile(tmp_path):
    summary = in_desktop(f"{SCENARIOS}:sample_to_shapefile", tmp_path)
    shops = checker.read(next(tmp_path.rglob("sample_city.gpkg")), "retailers", degrees=False)
    checker.check_plan(tmp_path / "plan.shp", {shop["id"]: shop["demand"] for shop in shops}, summary, 5000)
    assert summary["numba"] is False


@pytest.mark.parametrize(
    "scenario", ["unloading_in_mid_run", "drawing_undoing_and_reopening", "moving_and_locking", "crossing_to_save"]
)
def test_in_a_small_town(scenario, town):
    in_desktop(f"{SCENARIOS}:{scenario}", town)


def test_the_thresholds_and_twelve_routes_are_in_sight_in_chinese(town):
    in_desktop(f"{SCENARIOS.with_name('core_job.py')}:room_in_a_small_town", town, locale="zh-Hans")


def test_a_spreadsheet_in_chinese_with_numba(tmp_path):
    rows = [(*row, "甲乙"[k % 2]) for k, row in enumerate(SHOPS)] + [("A7", "无坐标", "", "", 1, "甲")]
    shops_csv(tmp_path / "零售户.csv", rows, "id,名称,经度,纬度,demand,线路", "gbk")
    today, unserved = in_desktop(
        f"{SCENARIOS}:spreadsheet_and_todays_routes", tmp_path, flags=("--lang", "zh-Hans"), numba=True
    )
    assert {name: set(ids) for name, ids in today.items()} == {
        "甲": {"007", "A3", "A5"},
        "乙": {SHOPS[1][0], "A4", "A6"},
    }
    assert unserved == ["no_coordinates"]
