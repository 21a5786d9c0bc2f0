"""A retailer's own values come out as they went in."""

import csv
import datetime
import json
from pathlib import Path

import checker
import openpyxl
import pytest
from barrier_routes.provider.planning import Plan
from osgeo import gdal
from qgis.core import QgsProcessingContext, QgsProcessingFeedback, QgsVectorLayer
from qgis.PyQt.QtCore import QDate, QDateTime, QTime

IDS = [370102199001011201, 370102199001011202]
# Nineteen digits, which no shapefile holds as a number.
CARDS = [6222020200112233441, 6222020200112233442]
OWN = {"due": "2026-03-02", "opens": "09:30:00", "seen": "2026-02-27T16:45:10", "phone": "+49 241 555"}


@pytest.fixture
def shops(tmp_path):
    features = [
        {
            "type": "Feature",
            "properties": {"id": IDS[k], "card": CARDS[k], "licence": 370102199001 + k, "paid": k == 0, **OWN},
            "geometry": {"type": "Point", "coordinates": [117.01 + k / 100, 36.65]},
        }
        for k in (0, 1)
    ]
    (tmp_path / "shops.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return tmp_path / "shops.geojson"


def reopened(uri):
    layer = QgsVectorLayer(str(uri))
    records = [dict(zip(layer.fields().names(), feature.attributes())) for feature in layer.getFeatures()]
    return sorted(records, key=lambda record: record["id"])


def check_geopackage(uri):
    first, second = reopened(uri)
    assert [(each["id"], each["card"]) for each in (first, second)] == list(zip(IDS, CARDS))
    assert first["paid"] is True and second["paid"] is False
    assert (first["due"], first["opens"]) == (QDate(2026, 3, 2), "09:30:00")
    assert first["seen"] == QDateTime(QDate(2026, 2, 27), QTime(16, 45, 10))


def check_shapefile(path):
    first, second = reopened(path)
    assert [(each["id"], each["card"]) for each in (first, second)] == list(zip(IDS, map(str, CARDS)))
    assert (first["paid"], second["paid"], first["due"]) == ("true", "false", QDate(2026, 3, 2))
    assert (first["opens"], first["seen"]) == (OWN["opens"], OWN["seen"]) and type(first["seq"]) is int


def test_through_the_command(plan, shops):
    out = ["p.gpkg", "p.shp", "p.xlsx", "p.csv"]
    assert plan(shops, out=out, columns="due, opens, paid").status == 0
    check_geopackage("p.gpkg|layername=stops")
    check_shapefile("p_stops.shp")

    book = openpyxl.load_workbook("p.xlsx")
    header, *rows = book["Stops"].rows
    row = min((dict(zip((cell.value for cell in header), row)) for row in rows), key=lambda row: row["id"].value)
    moments = [datetime.datetime(2026, 3, 2), datetime.time(9, 30), datetime.datetime(2026, 2, 27, 16, 45, 10)]
    assert [row[name].value for name in ("id", *OWN)] == [str(IDS[0]), *moments, OWN["phone"]]
    assert row["paid"].value is True and (row["licence"].value, row["licence"].number_format) == (370102199001, "0")
    assert row["opens"].number_format == "hh:mm:ss"
    assert (*moments[:2], True) in [values[2:] for values in book["01-01"].values]

    row = min(csv.DictReader(Path("p.csv").read_text("utf-8-sig").splitlines()), key=lambda row: row["id"])
    expected = [f'="{IDS[0]}"', "true", "2026-03-02", "09:30:00", "2026-02-27 16:45:10", '="+49 241 555"']
    assert [row[name] for name in ("id", "paid", *OWN)] == expected


def test_through_processing(qgis_app, shops, tmp_path):
    def run(**outputs):
        algorithm, given = Plan(), {name: str(tmp_path / file) for name, file in outputs.items()}
        algorithm.initAlgorithm()
        given |= {"RETAILERS": str(shops), "DEPOT": "117,36.65", "CAPACITY": 9, "METHOD": "paper", "NO_NUMBA": True}
        results, is_done = algorithm.run(given, QgsProcessingContext(), QgsProcessingFeedback())
        assert is_done
        return results

    results = run(STOPS="s.shp", DRIVERS="drivers.pdf", MAP="wall.png")
    assert [Path(results[name]).read_bytes()[1:4] for name in ("DRIVERS", "MAP")] == [b"PDF", b"PNG"]
    check_shapefile(tmp_path / "s.shp")
    check_geopackage(run(STOPS="s.gpkg")["STOPS"])
    sheet = openpyxl.load_workbook(run(STOPS="s.xlsx")["STOPS"]).active
    assert sorted(row[0] for row in list(sheet.values)[1:]) == list(map(str, IDS))


@pytest.mark.parametrize("names", [("retailers", "barriers"), ("Läden", "river")])
def test_results_go_into_the_geopackage_that_holds_the_inputs_again_and_again(plan, shops, names):
    river = '{"type": "LineString", "coordinates": [[117.015, 36.6], [117.015, 36.7]]}'
    gdal.VectorTranslate("city.gpkg", str(shops), layerName=names[0], layerCreationOptions=["FID=row"])
    gdal.VectorTranslate("city.gpkg", river, layerName=names[1], accessMode="update")
    before = [checker.read("city.gpkg", name) for name in names]
    for _ in range(2):
        assert plan("city.gpkg", barriers="city.gpkg", out="city.gpkg").summary["regions"] == 2
    assert [checker.read("city.gpkg", name) for name in names] == before
    assert len(checker.read("city.gpkg", "stops")) == 2
    # These regions are the earlier result's own, perhaps edited since.
    assert "would replace an input" in plan("city.gpkg", regions="city.gpkg", out="city.gpkg").refusal()
