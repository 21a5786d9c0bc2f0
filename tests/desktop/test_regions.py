"""The planner's last word on regions, in the real desktop on a public map, and then in the command."""

from pathlib import Path

import checker
import pytest
from launch import in_desktop

SCENARIO = f"{Path(__file__).with_name('region_scenarios.py')}:settling_a_town"
DEPOT = (-96.745, 17.085)


def named_regions(path):
    names = {each["region"]: each["name"] for each in checker.read(path, "regions")}
    return {each["id"]: (each["region"], names[each["region"]]) for each in checker.read(path, "stops")}


def test_oaxaca_is_settled_on_the_map_and_planned_again_by_the_command(osm_city, command, tmp_path):
    town = osm_city("oaxaca")
    cost = in_desktop(SCENARIO, tmp_path, timeout=600, path=str(town), depot=DEPOT)
    layers = {**dict.fromkeys(("retailers", "barriers", "roads"), town), "regions": "settled_regions.shp"}
    settings = {"depot": "{},{}".format(*DEPOT), "capacity": 60, "method": "paper", "max_detour": 450}
    # A new project in the dock starts at these.
    settings |= {"speeds": "road", "ways": "fastest"}
    again = command("plan", **layers, **settings, no_numba=True, out="again.gpkg")
    assert named_regions(tmp_path / "again.gpkg") == named_regions(tmp_path / "settled.shp")
    assert again.summary["total_cost"] == pytest.approx(cost, rel=0.01)
    assert not again.codes & {"outside_regions", "regions_overlap", "regions_repaired"}
