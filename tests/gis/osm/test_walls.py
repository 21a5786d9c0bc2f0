"""Which roads and railways of an extract become walls."""

import checker
import pytest
from shapely.geometry import LineString, Point
from synthetic import geojson

SHOPS = [(-500, 100), (500, 100), (-500, 3900), (500, 3900)]
MARKS = range(0, 4001, 500)


def degrees(x, y):
    return 6 + x / 71_700, 50 + y / 111_230


def extract(path, ways):
    """Each way is its tags and its points in metres. Ways share a node where they share a point."""
    numbers = {at: k for k, at in enumerate(dict.fromkeys([*SHOPS, *(at for _, xy in ways for at in xy)]), 1)}
    text = '<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">'
    for at, k in numbers.items():
        lon, lat = degrees(*at)
        text += f'<node id="{k}" lon="{lon}" lat="{lat}">' + '<tag k="shop" v="kiosk"/>' * (at in SHOPS) + "</node>"
    for k, (tags, xy) in enumerate(ways, 1):
        text += f'<way id="{k}">' + "".join(f'<nd ref="{numbers[at]}"/>' for at in xy)
        text += "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items()) + "</way>"
    path.write_text(text + "</osm>")
    return path


def dual(highway, marks=MARKS):
    tags = {"highway": highway, "name": "Long Road", "oneway": "yes"}
    return [(tags, [(10, y) for y in marks]), (tags, [(-10, y) for y in reversed(marks)])]


def street(y):
    return {"highway": "residential"}, [(-600, y), (-10, y), (10, y), (600, y)]


def bridge(y):
    return {"highway": "residential", "bridge": "yes"}, [(-600, y), (600, y)]


@pytest.fixture
def imported(command, tmp_path):
    def barriers(*ways):
        assert command("osm", extract(tmp_path / "town.osm", ways), out="town.gpkg").status == 0
        return checker.read("town.gpkg", "barriers")

    return barriers


def regions(command, barriers="town.gpkg"):
    layers = {"retailers": "town.gpkg", "barriers": barriers, "roads": "town.gpkg"}
    return command("divide", **layers, out="regions.gpkg").summary["regions"]


@pytest.mark.parametrize("highway", ["motorway", "trunk", "primary"])
@pytest.mark.parametrize(("crossing", "at_grade", "count"), [(street, 1, 1), (bridge, 0, 2)])
def test_junctions_decide_and_not_the_tag(highway, crossing, at_grade, count, imported, command):
    barriers = imported(*dual(highway), *map(crossing, (1000, 2000, 3000)))
    assert {barrier["at_grade"] for barrier in barriers} == {at_grade}
    assert regions(command) == count


def test_ramps_and_driveways_are_no_junctions(imported):
    ramps = [({"highway": "trunk_link"}, [(10, y), (200, y)]) for y in (1000, 3000)]
    driveway = {"highway": "service"}, [(10, 2000), (200, 2000)]
    assert {barrier["at_grade"] for barrier in imported(*dual("trunk"), *ramps, driveway, bridge(700))} == {0}


def test_one_flyover_makes_no_expressway(imported):
    barriers = imported(*dual("trunk"), street(1000), bridge(1700), street(2500))
    assert {barrier["at_grade"] for barrier in barriers} == {1}


def test_an_avenue_that_turns_into_an_expressway(imported):
    barriers = imported(*dual("trunk", MARKS[:3]), *dual("trunk", MARKS[2:]), street(500), street(1000), bridge(2700))
    assert {(each["geometry"].centroid.y > degrees(0, 1000)[1], each["at_grade"]) for each in barriers} == {
        (False, 1),
        (True, 0),
    }


def test_the_mark_survives_a_shapefile(imported, command, tmp_path):
    imported(*dual("trunk"), *map(street, (1000, 2000, 3000)))
    assert command("osm", "town.osm", out="shapes.shp").status == 0
    assert regions(command, next(tmp_path.rglob("*barriers.shp"))) == 1


@pytest.mark.parametrize(
    ("value", "count"), [(1, 1), (1.0, 1), ("Yes", 1), ("true", 1), (True, 1), (0, 2), ("no", 2), (None, 2)]
)
def test_how_the_mark_may_be_written(value, count, command, tmp_path):
    shops = geojson(tmp_path / "shops.geojson", *(Point(degrees(*at)) for at in SHOPS))
    avenue = LineString([degrees(0, -500), degrees(0, 4500)])
    barriers = geojson(tmp_path / "lines.geojson", (avenue, {"w_m": 900, "at_grade": value}))
    assert command("divide", retailers=shops, barriers=barriers, out="regions.gpkg").summary["regions"] == count


def test_only_running_lines_are_barriers(imported):
    def track(name, *points, **tags):
        return {"railway": "rail", "name": name, **tags}, points

    barriers = imported(
        track("main", (0, 0), (0, 1000), (0, 1800), (0, 2200), (0, 4000)),
        track("branch", (0, 2200), (300, 2500), (900, 2800)),
        track("mountain line", (-900, 0), (-900, 4000), railway="narrow_gauge"),
        track("untagged siding", (0, 1000), (90, 1200), (90, 1600), (0, 1800)),
        track("siding", (0, 1000), (-500, 1500), service="siding"),
        track("tourist line", (1500, 0), (1500, 4000), usage="tourism"),
        track("park ring", (300, 300), (700, 300), (700, 700), (300, 300), railway="narrow_gauge"),
        track("miniature", (300, 3300), (700, 3300), railway="miniature"),
    )
    assert {barrier["name"] for barrier in barriers} == {"main", "branch", "mountain line"}
