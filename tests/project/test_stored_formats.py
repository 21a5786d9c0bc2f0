"""What each release stored must open in every later one. The fixtures are never written again."""

import shutil
import sqlite3
from contextlib import closing

import checker
import pytest
from barrier_routes.solver import InputError
from barrier_routes.ui.state.project_state import restore
from launch import in_desktop
from qgis.core import QgsProject
from source_tree import ROOT


@pytest.fixture
def format_1(tmp_path):
    shutil.copytree(ROOT / "tests/fixtures/format_1", tmp_path, dirs_exist_ok=True)
    return tmp_path


def test_a_project_of_each_format(format_1):
    for name in ("format_2", "format_3"):
        shutil.copytree(ROOT / "tests/fixtures" / name, format_1 / name)
    found, second, third = in_desktop(f"{ROOT / 'tests/desktop/scenarios.py'}:opening_saved_projects", format_1)
    assert third == {"stops": 6, "since": "Since mon.csv: 1 new, 0 gone, 0 moved.", "outdated": []}
    assert second == {
        "visits": 18,
        "days": [1, 2, 3, 4, 5],
        "regions": ["北区 & <West>"],
        "vehicles": ["Van", "Chiller"],
        "locked": ["01-01", "01-02", "01-03", "01-06", "01-07"],
        "settings": [5, "07:00-18:00", "open"],
        "outdated": [],
    }
    exported = {
        name: [stop["id"] for stop in stops] for name, stops in checker.routes_of(format_1 / "plan.gpkg").items()
    }
    assert found == {
        "routes": exported,
        "regions": 3,
        "drawn": 1,
        "locked": ["01-01"],
        "remarks": [1, 1],
        "settings": [30, 310, "paper"],
        "outdated": [],
    }


def test_a_geopackage_of_format_1(format_1, command):
    flags = {"retailers": "plan.gpkg|layername=stops", "depot": "plan.gpkg|layername=route_depots", "capacity": 30}
    priced = command("price", **flags, route_field="route", seq_field="seq", out="today.gpkg").summary
    assert priced["spread_km"] == pytest.approx(
        sum(route["spread_km"] for route in checker.read("plan.gpkg", "routes"))
    )
    assert command("divide", retailers="shops.gpkg", out="plan.gpkg", overwrite=True).summary["regions"] == 1


def test_a_newer_format_is_refused_and_left_alone(format_1, command):
    with closing(sqlite3.connect("plan.gpkg")) as database, database:
        database.execute("UPDATE barrier_routes SET version = 999")
    assert "newer" in command("divide", retailers="shops.gpkg", out="plan.gpkg", overwrite=True).refusal()
    project = QgsProject()
    project.writeEntry("BarrierRoutes", "version", 999)
    with pytest.raises(InputError, match="newer"):
        restore(project)
