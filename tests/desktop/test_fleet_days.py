"""Hours, a fleet and a week in the real desktop, from two spreadsheets to the shapefiles and the drivers' pages."""

import runpy
from pathlib import Path

from launch import ROOT, in_desktop
from osgeo import ogr

SYNTHETIC = runpy.run_path(str(ROOT / "scripts/synthetic_fleet.py"))


def routes_in(path):
    source, found = ogr.Open(str(path)), {}
    for stop in sorted(source.GetLayer(0), key=lambda stop: stop["seq"]):
        assert stop["vehicle"] and stop["arrives"]
        found.setdefault(stop["route"], []).append(stop["id"])
    return found


def test_a_day_and_a_week(tmp_path):
    SYNTHETIC["write_fleet_day"](tmp_path, 15)
    scenario = f"{Path(__file__).with_name('fleet_days.py')}:a_day_and_a_week"
    plans = in_desktop(scenario, tmp_path, depot=SYNTHETIC["DEPOT"], settings=SYNTHETIC["SETTINGS"])

    # The week was exported while only one vehicle was on the map. Every fifth shop is visited twice.
    for name, visits in (("day", 15), ("week", 18)):
        assert routes_in(tmp_path / f"{name}_stops.shp") == plans[name]
        assert sum(map(len, plans[name].values())) == visits
    assert (tmp_path / "day.pdf").read_bytes().startswith(b"%PDF")
