"""Regions and grades that come as data, through the command, Processing and Python."""

import subprocess

import checker
import pytest
from barrier_routes.provider.planning import Divide
from barrier_routes.solver import Barrier, City, GivenRegion, InputError, Settings, divide, plan
from qgis.core import QgsProcessingContext, QgsProcessingFeedback
from shapely.geometry import LineString, Point, Polygon, box
from synthetic import companions, geojson, line, scatter, shops_csv

# Shops A0 to D3 stand in four columns, A to D, one hundredth of a degree apart.
SHOPS = [(f"{'ABCD'[x]}{y}", 117.005 + x / 100, 36.605 + y / 100) for x in range(4) for y in range(4)]


def columns(first, last):
    return box(117 + first / 100, 36.6, 117 + last / 100, 36.64)


@pytest.fixture
def shops(tmp_path):
    return shops_csv(tmp_path / "shops.csv", SHOPS, "id,lon,lat")


def members(path="plan.gpkg"):
    """Each region's name and shops, by its number."""
    stops = checker.read(path, "stops")
    return {
        each["region"]: (each["name"], " ".join(sorted(s["id"] for s in stops if s["region"] == each["region"])))
        for each in checker.read(path, "regions")
    }


def messages(finished):
    assert finished.summary["served"] == len(SHOPS)
    return {each["code"]: each["message"] for each in finished.summary["warnings"]}


WEST, EAST = "A0 A1 A2 A3 B0 B1 B2 B3", "C0 C1 C2 C3 D0 D1 D2 D3"


def test_regions_stand_as_given_in_any_crs_whatever_the_thresholds(plan, shops, tmp_path):
    districts = [(columns(0, 2), {"region": 250014, "name": "历下"}), (columns(2, 4), {"region": 7, "name": "East"})]
    source = geojson(tmp_path / "districts.geojson", *districts)
    subprocess.run(["ogr2ogr", "-t_srs", "EPSG:4527", "-lco", "ENCODING=UTF-8", "districts.shp", source], check=True)
    river = geojson(tmp_path / "river.geojson", LineString([(117.01, 36.5), (117.01, 36.7)]))
    thresholds = {"max_area": 0, "max_retailers": 2, "merge_below": 99, "suggest": True}
    finished = plan(shops, regions="districts.shp", barriers=river, **thresholds)
    assert members() == {250014: ("历下", WEST), 7: ("East", EAST)}
    assert not {"outside_regions", "regions_overlap", "regions_repaired"} & set(messages(finished))
    assert {each["route"] for each in checker.read("plan.gpkg", "routes")} == {"250014-01", "07-01"}
    assert "nothing_to_suggest" in finished.codes


def test_gaps_overlaps_and_a_bow_tie_plan_everyone_and_are_named(plan, shops, tmp_path):
    bow_tie = Polygon([(117.03, 36.6), (117.04, 36.6), (117.03, 36.64), (117.04, 36.64)])
    districts = {
        "Big": columns(0, 1.7),
        "Inner": box(117.01, 36.6, 117.016, 36.61),
        "Bow": bow_tie,
        "Far": box(118, 37, 118.1, 37.1),
    }
    source = geojson(tmp_path / "d.geojson", *((shape, {"name": name}) for name, shape in districts.items()), None)
    said = messages(plan(shops, regions=source))
    assert dict(members().values()) == {
        "Big": "A0 A1 A2 A3 B1 B2 B3 C1 C2",
        "Inner": "B0",
        "Bow": "C0 C3 D0 D1 D2 D3",
    }
    assert "“Inner” (d.geojson, feature 1) with “Big” (d.geojson, feature 0)" in said["regions_overlap"]
    assert "“Bow” (d.geojson, feature 2)" in said["regions_repaired"]
    assert "nearest: 4" in said["outside_regions"] and "“Big” (d.geojson, feature 0): 2" in said["outside_regions"]
    assert "“Far” (d.geojson, feature 3)" in said["regions_empty"] and "feature 4" in said["features_skipped"]


def test_regions_far_from_everyone_point_to_their_crs(plan, shops, tmp_path):
    source = geojson(tmp_path / "d.geojson", box(111, 36.6, 111.1, 36.7))
    assert "CRS" in messages(plan(shops, regions=source))["outside_regions"]


def test_features_with_one_label_are_one_region(plan, shops, tmp_path):
    labels = ["North-1", "1", "North-1", "0"]
    source = geojson(tmp_path / "d.geojson", *((columns(k, k + 1), {"region": v}) for k, v in enumerate(labels)))
    assert "0 → 2, North-1 → 3" in messages(plan(shops, regions=source))["regions_renumbered"]
    assert members() == {1: (None, "B0 B1 B2 B3"), 2: ("0", "D0 D1 D2 D3"), 3: ("North-1", "A0 A1 A2 A3 C0 C1 C2 C3")}


def test_what_gives_no_regions_is_refused(plan, shops, tmp_path):
    assert "polygons" in plan(shops, regions=geojson(tmp_path / "p.geojson", Point(117, 36.6))).refusal()
    assert "e.geojson" in plan(shops, regions=geojson(tmp_path / "e.geojson")).refusal()
    assert "--regions" in plan(shops, compare=True).refusal()


def test_districts_are_priced_beside_our_own_regions(plan, shops, tmp_path):
    source = geojson(tmp_path / "d.geojson", *(columns(k, k + 1) for k in range(4)))
    summary = plan(shops, regions=source, compare=True).summary
    assert (summary["routes"], summary["plan"]["routes"]) == (4, 1)
    assert summary["saving"] == pytest.approx(summary["total_cost"] - plan(shops).summary["total_cost"])


def test_a_grade_overrules_the_detour(plan, shops, tmp_path):
    def lines(*grades):
        fields = [{"w_m": w, "own": grade} for w, grade in zip((10, 9000, 9000), grades)]
        shapes = [LineString([(117 + x / 100, 36.5), (117 + x / 100, 36.7)]) for x in (1, 2, 3)]
        return geojson(tmp_path / "lines.geojson", *zip(shapes, fields))

    plan(shops, barriers=lines(" Must ", "may", "忽略"), grade_field="own")
    assert sorted(len(ids.split()) for _, ids in members().values()) == [4, 12]
    assert {(each["role"], each["forced"]) for each in checker.read("plan.gpkg", "borders")} == {
        ("must", "must"),
        ("unused", "may"),
        ("unused", "ignore"),
    }
    assert plan(shops, barriers=lines("must", "may", "ignore")).summary["regions"] == 3
    assert plan(shops, barriers=lines(None, "", "may"), grade_field="own").summary["regions"] == 2
    assert "feature 1" in plan(shops, barriers=lines("must", "wall", ""), grade_field="own").refusal()
    assert "no field “grade”" in plan(shops, barriers=lines("", "", ""), grade_field="grade").refusal()


def test_processing_takes_regions(qgis_app, shops, tmp_path):
    source = geojson(tmp_path / "d.geojson", (columns(0, 2), {"name": "West"}), (columns(2, 4), {"name": "East"}))
    algorithm, out = Divide().create(), tmp_path / "out.gpkg"
    given = {"RETAILERS": str(shops), "GIVEN_REGIONS": str(source), "REGIONS": str(out)}
    assert algorithm.run(given, QgsProcessingContext(), QgsProcessingFeedback())[1]
    assert {each["name"]: each["retailers"] for each in checker.read(out, "out")} == {"West": 8, "East": 8}


def test_python_takes_an_earlier_divisions_regions():
    xy, river = scatter(60), line((1500, -900), (1500, 4900))
    first = divide(City(xy, barriers=[river]), Settings(max_area=0, max_retailers=25))
    again = divide(City(xy, regions=first.regions))
    assert len(first.regions) > 2 and (again.region_of == first.region_of).all() and not again.warnings
    assert companions(divide(City(xy, regions=[each.geometry for each in first.regions]))) == companions(first)
    for wrong in (lambda: GivenRegion(box(0, 0, 1, 1), number=0), lambda: Barrier(river.geometry, grade="wall")):
        with pytest.raises(InputError):
            wrong()


def test_routes_step_between_given_regions_but_not_over_a_line_graded_must():
    halves = [GivenRegion(box(0, 0, 1000, 1000), "West"), GivenRegion(box(1000, 0, 2000, 1000), "East")]
    settings = Settings(capacity=99, cross_to_save=25, effort="quick", no_numba=True)

    def vehicles(grade):
        wall = line((1000, -900), (1000, 1900), grade=grade)
        city = City(scatter(12, 2000, 1000), None, [(900, 500)], [wall], [(1000, 500)], regions=halves)
        return len(plan(city, settings).routes)

    assert (vehicles(""), vehicles("must")) == (1, 2)


def test_python_takes_regions_in_the_citys_crs():
    regions = [GivenRegion(columns(0, 1), "West", 5), columns(1, 4)]
    division = divide(City([row[1:] for row in SHOPS], regions=regions, crs="EPSG:4326"))
    assert [(each.number, each.name, len(each.retailers)) for each in division.regions] == [(1, "", 12), (5, "West", 4)]
    assert division.regions[1].geometry.bounds == pytest.approx(columns(0, 1).bounds)
