"""A large map in each format: only a part is read, and the plan is the one on all of it."""

import json
import math
import zipfile

import province
import pytest
from barrier_routes.gis.read import road_layer
from barrier_routes.gis.read.geojson_index import GeoJsonIndex
from barrier_routes.solver.dividing.survey import road_map
from barrier_routes.solver.progress import Progress

DEPOT = "{},{}".format(*province.degrees((-600, 20)))


def is_land(junction):
    """A lake parts the shops. The way round it lies 4 km to the north, and the land goes on far to the east."""
    i, j = junction
    return (abs(i) <= 4 and -2 <= j <= 22 and (i != 0 or j >= 20)) or (i >= 45 and abs(j) <= 10)


@pytest.fixture(scope="module")
def ways():
    return province.ways(60, is_land)


@pytest.fixture
def shops(tmp_path):
    return province.write_shops(tmp_path / "shops.csv", [(-410, 230), (-790, 590), (420, 190), (610, 780)])


@pytest.fixture
def rows_read(monkeypatch):
    counts, read_roads = [], road_layer.read_roads

    def counted(table, *others):
        counts.append(len(table.rows))
        return read_roads(table, *others)

    monkeypatch.setattr(road_layer, "read_roads", counted)
    monkeypatch.setattr(road_map, "FEW_ROADS", 250)
    return counts


def written(name, ways, folder):
    if name != "roads.zip":
        return province.write(folder / name, ways)
    with zipfile.ZipFile(folder / name, "w") as archive:
        for part in province.write(folder / "roads.shp", ways).parent.glob("roads.[sdp]??"):
            archive.write(part, part.name)
    return folder / name


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "zip", "geojson", "osm", "osm.pbf"])
def test_the_plan_is_that_on_the_whole_map(suffix, ways, shops, rows_read, plan, tmp_path, monkeypatch):
    roads = written(f"roads.{suffix}", ways, tmp_path)
    by_parts = plan(shops, roads=roads, depot=DEPOT).summary
    assert len(rows_read) > 1 and max(rows_read) < len(ways) / 2
    monkeypatch.setattr(road_map, "FEW_ROADS", math.inf)
    whole = plan(shops, roads=roads, depot=DEPOT).summary
    assert rows_read[-1] == len(ways) and whole["km"] > 4 * 3 and whole["served"] == 4
    assert (by_parts["km"], by_parts["warnings"]) == (pytest.approx(whole["km"]), whole["warnings"])


@pytest.mark.parametrize("suffix", ["gpkg", "geojson", "osm", "osm.pbf"])
def test_a_straight_road_that_leaves_the_window_is_followed(suffix, shops, rows_read, plan, tmp_path):
    # The only way round the lake is two straight roads, which meet 7 km north of the banks.
    ways = province.ways(60, lambda junction: is_land(junction) and (junction[1] <= 5 or junction[0] >= 45))
    ways += [province.Way(number, ((i, 5), (0, 40)), "primary", "no", 0) for number, i in ((1, -1), (2, 1))]
    summary = plan(shops, roads=written(f"roads.{suffix}", ways, tmp_path), depot=DEPOT).summary
    assert summary["served"] == 4 and summary["km"] > 4 * 7 and max(rows_read) < len(ways) / 2


def test_a_fault_in_a_part_of_a_geojson_file_is_told_by_its_number_in_the_whole(ways, shops, rows_read, plan, tmp_path):
    roads = province.write(tmp_path / "roads.geojson", ways)
    data, number = json.loads(roads.read_text()), [way.ends[0] for way in ways].index((2, 1))
    data["features"][number]["properties"]["oneway"] = "sometimes"
    # A field that only a far road has is still one of the layer's.
    data["features"][-1]["properties"]["km_h"] = 30
    roads.write_text(json.dumps(data, indent=1))
    warnings = plan(shops, roads=roads, depot=DEPOT, speed_field="km_h").summary["warnings"]
    assert f"feature {number}." in {each["code"]: each["message"] for each in warnings}["unknown_oneway"]
    assert max(rows_read) < len(ways) / 2


@pytest.mark.parametrize("suffix", ["geojson", "shp"])
def test_a_large_file_that_is_cut_off_is_refused(suffix, ways, shops, rows_read, plan, tmp_path):
    roads = province.write(tmp_path / f"roads.{suffix}", ways)
    roads.write_bytes(roads.read_bytes()[:-3000])
    assert f"roads.{suffix}" in plan(shops, roads=roads, depot=DEPOT).refusal()


def test_a_map_of_somewhere_else_is_refused_as_a_small_one_is(ways, rows_read, plan, tmp_path, monkeypatch):
    roads, far = province.write(tmp_path / "roads.gpkg", ways), province.write_shops(tmp_path / "s.csv", [(0, -60_000)])
    flags = {"roads": roads, "depot": "{},{}".format(*province.degrees((0, -60_100)))}
    by_parts = plan(far, **flags).refusal()
    monkeypatch.setattr(road_map, "FEW_ROADS", math.inf)
    assert by_parts == plan(far, **flags).refusal()


def test_the_index_of_a_geojson_file_counts_in_bytes_whatever_its_text(tmp_path, monkeypatch):
    monkeypatch.setattr("barrier_routes.gis.read.geojson_index._CHUNK", 64)
    shapes = [
        {"type": "LineString", "coordinates": [[1, 2, 9], [3, 0, 9]]},
        {"type": "MultiLineString", "coordinates": [[[5, 5], [6, 6]], [[7, 4], [8, 9]]]},
        {"type": "Point", "coordinates": [20, 21]},
        {"type": "Point", "coordinates": [30, 31]},
        {"type": "Point", "coordinates": [40, 41]},
        None,
    ]
    features = [{"type": "Feature", "properties": {"name": '经十路 "]}, \\'}, "geometry": each} for each in shapes]
    text = json.dumps({"features": features, "type": "FeatureCollection"}, ensure_ascii=False)
    (tmp_path / "a.json").write_text(text, encoding="utf-8-sig")
    index = GeoJsonIndex.of(tmp_path / "a.json", Progress())
    assert index.bounds[:3].tolist() == [[1, 0, 3, 2], [5, 4, 8, 9], [20, 21, 20, 21]]
    # The first of each kind comes too, so that the part is read as the whole would be.
    assert index.cut(index.touching(39, 39, 42, 42), tmp_path / "b.json") == [0, 1, 2, 4, 5]
    part = json.loads((tmp_path / "b.json").read_text(encoding="utf-8-sig"))
    assert part == {"features": [features[k] for k in (0, 1, 2, 4, 5)], "type": "FeatureCollection"}
