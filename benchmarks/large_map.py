"""Sixty shops on the 840 roads round them, and on a province of 320,800: by the command, the dock and Python."""

import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import province
from barrier_routes.solver import City, Settings, plan
from harness import INPUTS, ROOT, by_turns, command, header, row
from launch import in_desktop
from shapely.geometry import LineString

REACHES = (10, 200)
FORMATS = {"GeoPackage": "gpkg", "Shapefile": "shp", "GeoJSON": "geojson", ".osm.pbf": "osm.pbf", ".osm": "osm"}
CAPACITY = 20


def write(reach):
    paths = {suffix: INPUTS / f"province_{reach}.{suffix}" for suffix in FORMATS.values()}
    ways = province.ways(reach)
    return {suffix: path if path.exists() else province.write(path, ways) for suffix, path in paths.items()}


def in_python(reach, in_degrees):
    """One call of `plan`, in a process that already holds the roads."""
    roads, shops, depot = province.as_roads(province.ways(reach)), province.shops(), (0, 0)
    if in_degrees:
        roads = [replace(each, geometry=LineString(map(province.degrees, each.geometry.coords))) for each in roads]
        shops, depot = list(map(province.degrees, shops)), province.CENTRE
    started = time.process_time()
    city = City(shops, depots=depot, roads=roads, crs=4326 if in_degrees else None)
    km = plan(city, Settings(capacity=CAPACITY, no_numba=True)).km
    return {"cpu": time.process_time() - started, "km": km}


def compare(title, small, large):
    cells = []
    for name, form in (("cpu", ".1f"), ("megabytes", ".0f")):
        if name in small:
            cells += [f"{small[name]:{form}} and {large[name]:{form}}", f"{large[name] / small[name]:.1f}"]
    row(title, *cells, *[""] * (4 - len(cells)), f"{small['km']:.3f} and {large['km']:.3f}")


def main():
    INPUTS.mkdir(parents=True, exist_ok=True)
    shops = province.write_shops(INPUTS / "province_shops.csv", province.shops())
    # In processes of their own, since a child's peak memory counts its parent's.
    with ProcessPoolExecutor(1) as pool:
        maps = list(pool.map(write, REACHES))
    flags = {"retailers": shops, "depot": "{},{}".format(*province.CENTRE), "capacity": CAPACITY}
    command("plan", roads=maps[0]["gpkg"], **flags)  # Compiles the search, once for all.

    header("840 and 320,800 roads", "CPU (s)", "Ratio", "Peak memory (MB)", "Ratio", "km")
    cases = [(title, suffix, {}) for title, suffix in FORMATS.items()]
    cases += [("GeoPackage, no numba", "gpkg", {"no_numba": True})]
    cases += [("GeoPackage, fastest ways, walking", "gpkg", {"speeds": "road", "ways": "fastest", "walk": 60})]
    for title, suffix, more in cases:
        compare(title, *by_turns(1, *({**flags, **more, "roads": each[suffix]} for each in maps)))
    for title in ("GeoPackage", "Shapefile", "GeoJSON", ".osm.pbf"):
        found, layer = [], "|layername=lines" * title.startswith(".osm")
        for each in maps:
            with tempfile.TemporaryDirectory() as folder:
                values = {"roads": f"{each[FORMATS[title]]}{layer}", "shops": str(shops), "capacity": CAPACITY}
                found.append(in_desktop(f"{ROOT / 'benchmarks/large_map_scenario.py'}:measure", folder, **values))
        compare(f"Dock, {title}, no numba", *found)
    for title, in_degrees in (("metres", False), ("degrees", True)):
        with ProcessPoolExecutor(1) as pool:
            compare(f"Python, in {title}, no numba", *pool.map(in_python, REACHES, [in_degrees] * 2))
