"""Each export, reopened in another reader; and all or nothing."""

import csv
import json
import os
import shutil
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import checker
import openpyxl
import pytest
from barrier_routes.gis.feature_set import FeatureSet
from barrier_routes.gis.write.export import Export
from barrier_routes.solver.progress import Cancelled, Progress
from osgeo import gdal, ogr
from qgis.core import QgsVectorLayer
from synthetic import SHOPS, shops_csv

NAMES = ["=1+1", "<b>x</b> & y", "O'Neil", '[% 2*3 %] "q"', "@SUM(A1)", "泰山超市"]
ODD = [(row[0], name, *row[2:]) for row, name in zip(SHOPS, NAMES)]
NAME_OF = {row[0]: row[1] for row in ODD}
FORMATS = ("gpkg", "shp", "xlsx", "csv", "gpx", "kml", "pdf")


def files(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir() if path.is_file()}


@pytest.fixture
def written(plan, tmp_path):
    stem = tmp_path / "周一 的计划" / "O'Neil 计划"
    summary = plan(shops_csv(tmp_path / "shops.csv", ODD), out=[f"{stem}.{suffix}" for suffix in FORMATS]).summary
    return stem, summary


def test_layers_open_with_their_styles_and_the_record(written):
    stem, summary = written
    for suffix in (".gpkg", ".shp"):
        checker.check_plan(stem.with_suffix(suffix), {row[0]: row[4] for row in ODD}, summary, 20)
        assert {stop["id"]: stop["name"] for stop in checker.read(stem.with_suffix(suffix), "stops")} == NAME_OF
    for uri in (f"{stem}.gpkg|layername=stops", f"{stem}_stops.shp"):
        assert QgsVectorLayer(uri).labeling().settings().fieldName == '"seq"'
    assert Path(f"{stem}_stops.cpg").read_text() == "UTF-8"
    with closing(sqlite3.connect(f"{stem}.gpkg")) as database:
        version, record = database.execute("SELECT version, record FROM barrier_routes").fetchone()
    assert (version, json.loads(record)["settings"]["capacity"]) == (1, 20)


def test_the_drivers_files_list_the_stops_in_order_and_keep_text_as_text(written):
    stem, _ = written
    routes = checker.routes_of(stem.with_suffix(".gpkg"))
    expected = [(name, stop["seq"], stop["id"], stop["name"]) for name in sorted(routes) for stop in routes[name]]

    header, *rows = openpyxl.load_workbook(f"{stem}.xlsx")["Stops"].rows
    name = [cell.value for cell in header].index("name")
    assert [tuple(row[k].value for k in (0, 1, 2, name)) for row in rows] == expected
    assert {row[k].data_type for row in rows for k in (0, 2, name)} == {"s"}

    assert Path(f"{stem}.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    with open(f"{stem}.csv", encoding="utf-8-sig", newline="") as file:
        table = {row["id"]: row["name"] for row in csv.DictReader(file)}
    assert (table['="007"'], table["A5"], table["A3"]) == ("'=1+1", "'@SUM(A1)", "O'Neil")

    titles = [f"{route} / {seq}: {name}" for route, seq, _, name in expected]
    gpx, kml = ogr.Open(f"{stem}.gpx"), ogr.Open(f"{stem}.kml")
    assert [point["name"] for point in gpx.GetLayer("waypoints")] == titles
    assert [track["name"] for track in gpx.GetLayer("tracks")] == sorted(routes)
    assert [mark["Name"] for layer in kml for mark in layer if mark["Name"] not in routes] == titles

    text = subprocess.check_output(["pdftotext", "-q", "-layout", f"{stem}.pdf", "-"], encoding="utf-8")
    pages = text.split("\f")[:-1]
    assert len(pages) == len(routes)
    for page, route in zip(pages, sorted(routes)):
        assert f"Route {route}" in page and all(
            stop["name"].replace(" ", "") in page.replace(" ", "") for stop in routes[route]
        )


def test_our_own_stops_can_be_priced_again(written, command):
    stem, summary = written
    for source in (f"{stem}.csv", f"{stem}.xlsx|layername=Stops", f"{stem}_stops.shp"):
        flags = {"route_field": "route", "seq_field": "seq", "depot": "117.0,36.65", "capacity": 20, "overwrite": True}
        priced = command("price", retailers=source, out="today.gpkg", **flags).summary
        assert priced["total_cost"] == pytest.approx(summary["total_cost"])


def test_a_retailers_fields_never_clash_with_ours_or_each_other(plan, tmp_path):
    header = "id,route,lon,lat,demand,SEQ,零售户经营地址一,零售户经营地址二,customer_name_1,customer_name_2,fid"
    shops_csv(tmp_path / "shops.csv", [("1", "old", 117, 36.6, 1, "s", "甲", "乙", "c", "d", "x")], header)
    assert plan("shops.csv", out=["plan.shp", "plan.gpkg"]).status == 0
    for path in ("plan.shp", "plan.gpkg"):
        (stop,) = checker.read(path, "stops")
        assert (stop["route"], stop["seq"], stop["route_2"]) == ("01-01", 1, "old")
        assert {"s", "甲", "乙", "c", "d", "x"} <= {value for value in stop.values() if isinstance(value, str)}
    assert {"零售户", "零售_2"} <= set(checker.read("plan.shp", "stops")[0])


def test_nothing_is_replaced_unasked(plan, tmp_path):
    shops = shops_csv(tmp_path / "shops.csv")
    assert plan(shops, out=["plan.gpkg", "plan.shp"]).status == 0
    gdal.VectorTranslate("theirs.gpkg", "plan_routes.shp", layerName="routes")
    before = files(tmp_path)
    for out in ("plan.gpkg", "plan.shp"):
        assert "--overwrite" in plan(shops, out=out, overwrite=None).refusal()
    assert "would replace an input" in plan(shops, out="shops.csv").refusal()
    assert "would replace an input" in plan("plan.gpkg|layername=stops").refusal()
    assert "would replace an input" in plan("plan_stops.shp", out="plan.shp").refusal()
    assert "not from an earlier result of ours" in plan(shops, out="theirs.gpkg").refusal()
    assert files(tmp_path) == before


def test_a_geopackages_other_layers_stay(plan, small_sample, tmp_path):
    (tmp_path / "city.gpkg").write_bytes(small_sample.read_bytes())
    for capacity in (9000, 5000):
        summary = plan("city.gpkg", depot="city.gpkg", out="city.gpkg", capacity=capacity).summary
    assert len(checker.read("city.gpkg", "routes")) == summary["routes"]
    assert checker.read("city.gpkg", "retailers") == checker.read(small_sample, "retailers")


def test_a_locked_geopackage_stays_whole(plan, tmp_path):
    assert plan(shops_csv(tmp_path / "shops.csv")).status == 0
    before = files(tmp_path)
    with closing(sqlite3.connect("plan.gpkg")) as other:
        other.execute("BEGIN IMMEDIATE")
        assert "locked" in plan("shops.csv", capacity=13).refusal()
    assert files(tmp_path) == before


def test_if_one_file_cannot_take_its_place_the_others_are_put_back(plan, tmp_path, monkeypatch):
    assert plan(shops_csv(tmp_path / "shops.csv"), out="plan.shp").status == 0
    before, replace = files(tmp_path), os.replace

    def as_on_windows(source, target):
        if Path(target).name == "plan_stops.dbf":
            raise PermissionError(13, "The file is in use")
        replace(source, target)

    monkeypatch.setattr(os, "replace", as_on_windows)
    assert "in use" in plan("shops.csv", out="plan.shp", capacity=13).refusal()
    assert files(tmp_path) == before


def in_a_process(preamble, sample, out):
    code = f"import os, resource, signal\n{preamble}\nfrom barrier_routes.cli.main import main\nmain()"
    flags = ["--retailers", sample, "--depot", sample, "--capacity", "900", "--method", "paper", "--no-numba"]
    return subprocess.run(
        [sys.executable, "-B", "-c", code, "plan", *flags, "--out", out, "--overwrite"], capture_output=True, text=True
    )


@pytest.mark.parametrize("out", ["plan.gpkg", "plan.shp", "plan.xlsx"])
def test_a_full_disk_leaves_the_earlier_output(out, plan, small_sample, tmp_path):
    assert plan(shops_csv(tmp_path / "shops.csv"), out=out).status == 0
    before = files(tmp_path)
    most = max(map(len, before.values())) + 4096
    ended = in_a_process(f"resource.setrlimit(resource.RLIMIT_FSIZE, ({most}, {most}))", small_sample, out)
    assert ended.returncode == 2 and "cannot be written" in ended.stderr, ended.stderr
    assert files(tmp_path) == before and len(list(tmp_path.iterdir())) == len(before)


@pytest.mark.parametrize(
    ("out", "how", "status"),
    [("plan.gpkg", "KILL", -signal.SIGKILL), ("plan.shp", "KILL", -signal.SIGKILL), ("plan.gpkg", "TERM", 130)],
)
def test_a_kill_in_mid_write_leaves_the_earlier_output(out, how, status, plan, small_sample, tmp_path):
    assert plan(shops_csv(tmp_path / "shops.csv"), out=out).status == 0
    before = files(tmp_path)
    preamble = f"""
from osgeo import ogr
create, count = ogr.Layer.CreateFeature, iter(range(10**6))
def dying(*arguments):
    if next(count) == 500:
        os.kill(os.getpid(), signal.SIG{how})
    return create(*arguments)
ogr.Layer.CreateFeature = dying
"""
    assert in_a_process(preamble, small_sample, out).returncode == status
    assert files(tmp_path) == before


@pytest.mark.parametrize("suffix", [".gpkg", ".shp"])
def test_a_cancelled_export_closes_its_files_before_removing_them(suffix, qgis_app, tmp_path, monkeypatch):
    still_open, checks = [], iter(range(9))
    monkeypatch.setattr(
        shutil, "rmtree", lambda *_, **__: still_open.extend(map(Path.resolve, Path("/proc/self/fd").iterdir()))
    )
    feature_set = FeatureSet("stops", "Point", "", {"id": "int"}, [(1,)] * 2000, [None] * 2000)
    with pytest.raises(Cancelled):
        Export([tmp_path / f"plan{suffix}"], "plan", [suffix]).write(
            [feature_set], {}, Progress(cancelled=lambda: next(checks) > 2)
        )
    assert still_open and not [path for path in still_open if tmp_path in path.parents]
