"""From a public map to one shapefile, by barriers and thresholds, with real clicks."""

import shutil
from pathlib import Path

from launch import in_desktop
from osgeo import ogr

SCENARIOS = Path(__file__).with_name("core_job.py")


def test_porto_from_its_map_to_one_shapefile(shared_data, tmp_path):
    shutil.copy(shared_data / "osm/porto.osm.pbf", tmp_path)
    (tmp_path / "out").mkdir()
    summary = in_desktop(f"{SCENARIOS}:porto", tmp_path, timeout=600, depot=(-8.615, 41.153))
    (written,) = (tmp_path / "out").glob("*.shp")
    source = ogr.Open(str(written))
    routes = [feature.items() for feature in source.GetLayer(0)]
    assert len(routes) == summary["routes"] and max(route["load"] for route in routes) <= 60
    assert sum(route["stops"] for route in routes) == summary["served"] > 0.98 * summary["retailers"]
