"""Pick-ups, parts and each vehicle's own day, from files to files. At 30 km/h a kilometre takes two minutes."""

import subprocess

import checker
import pytest
from barrier_routes.gis.read.dates import weekday_of_date
from barrier_routes.gis.sample.orders import SETTINGS
from pytest import approx

QUICK = {"no_numba": True, "effort": "quick", "overwrite": True, "out": "plan.gpkg"}
HERE = {"retailers": "r.csv", "vehicles": "v.csv", "crs": "EPSG:32650", "depot": "500000,4050000"}


@pytest.fixture(autouse=True)
def short_searches(monkeypatch):
    monkeypatch.setattr("barrier_routes.solver.search.budget.FEWEST_ITERATIONS", {"quick": 300})


@pytest.fixture
def planned(command, tmp_path):
    def call(shops, fleet, **flags):
        (tmp_path / "r.csv").write_text(shops, encoding="utf-8")
        (tmp_path / "v.csv").write_text(fleet, encoding="utf-8")
        return command("plan", **{**HERE, **QUICK, **flags})

    return call


def rows(layer, *fields, path="plan.gpkg"):
    return [tuple(each[field] for field in fields) for each in checker.read(path, layer)]


def test_the_stops_and_the_drivers_page_say_what_is_collected_and_on_board(planned):
    shops = "id,x,y,demand,empties,kg,pickup_kg\nA,505000,4050000,,8,0,9\nB,510000,4050000,8,2,9,1\n"
    planned(shops, "capacity,capacity_kg\n10,10\n", pickup_field="empties", out=["plan.gpkg", "plan.shp", "plan.pdf"])
    for path in ("plan.gpkg", "plan.shp"):
        assert rows("stops", "id", "pickup", "on_board", path=path) == [("B", 2, 2), ("A", 8, 10)]
        assert rows("routes", "load", "pickup", "peak_load", path=path) == [(8, 10, 10)]
    text = subprocess.check_output(["pdftotext", "-layout", "plan.pdf", "-"], text=True)
    assert "Collects: 10" in text and "On board" in text


def test_a_further_load_is_collected_too(planned):
    shops = "id,x,y,demand,empties,kg,pickup_kg\nA,505000,4050000,1,1,1,6\nB,510000,4050000,1,1,1,6\n"
    assert planned(shops, "capacity,capacity_kg\n10,10\n", pickup_field="empties").summary["routes"] == 2


def test_a_split_order_counts_once_and_its_stops_can_be_priced(planned, command):
    shops, fleet = "id,x,y,demand\nA,505000,4050000,23\nB,510000,4050000,5\n", "capacity\n10\n"
    summary = planned(shops, fleet, split_orders=True).summary
    assert (summary["retailers"], summary["served"]) == (2, 2) and rows("regions", "retailers") == [(2,)]
    parts = sorted(rows("stops", "id", "demand", "part"), key=str)
    assert parts == [("A", 10, 1), ("A", 10, 2), ("A", 3, 3), ("B", 5, None)]
    given = {**HERE, **QUICK, "retailers": "plan.gpkg|layername=stops", "out": "again.gpkg", "split_orders": True}
    again = command("price", **given, route_field="route", seq_field="seq").summary
    assert (again["served"], again["total_cost"]) == (2, approx(summary["total_cost"]))
    assert sorted(rows("stops", "id", "demand", "part", path="again.gpkg"), key=str) == parts


def test_a_vehicles_own_columns_are_read(planned):
    fleet = "driver,capacity,start_time,start,preloaded,end,available\n"
    fleet += 'Ines,10,7:00,"530000,4050000",yes,last stop,yes\nJo,10,,,,,no\n'
    done = planned("id,x,y,demand\nA,515000,4050000,10\nB,501000,4050000,10\n", fleet, priority_field="x")
    assert rows("routes", "driver", "leaves", "returns", "km") == [("Ines", "07:00", "07:30", approx(15, abs=0.01))]
    assert done.summary["unserved"] == 1


@pytest.mark.parametrize(
    ("column", "cell", "cause"),
    [("start_time", "soon", "time of day"), ("days", "Blursday", "Mon-Fri"), ("end", "Atlantis", "last stop")],
)
def test_a_bad_cell_is_named_with_its_row(planned, column, cell, cause):
    done = planned("id,x,y\nA,505000,4050000\n", f"capacity,{column}\n10,\n10,{cell}\n")
    assert done.status == 2 and all(word in done.err + done.out for word in ("v.csv", "row 3", cell, cause))


def test_the_date_gives_the_weekday_and_pairs_of_fields_give_several_windows(planned):
    shops = "id,x,y,hours,o1,c1,o2,c2\nA,505000,4050000,Mo-Fr 08:00-16:00; Sa 10:00-11:00,6:00,6:30,14:00,15:00\n"
    planned(shops, "capacity\n10\n", window_field="hours", date="2027-01-02")
    assert rows("stops", "arrives", "window") == [("10:00", "10:00-11:00")]
    planned(shops, "capacity,start_time\n10,8:00\n", open_field=["o1", "o2"], close_field=["c1", "c2"])
    assert rows("stops", "arrives", "window") == [("14:00", "06:00-06:30; 14:00-15:00")]


def test_a_date_that_reads_two_ways_gives_no_weekday():
    texts = "2027年1月2日", "2.1.2027", "25/12/2026", "03/04/2026", "soon"
    assert list(map(weekday_of_date, texts)) == [6, 6, 5, None, None]


@pytest.mark.parametrize("on_roads", [False, True])
def test_the_sample_with_returns_is_served_whole_and_its_stops_price_alike(command, on_roads):
    command("sample", returns=True, retailers=40, out="s.gpkg")
    layers = dict.fromkeys(("retailers", "barriers", "crossings", "depot", "vehicles"), "s.gpkg")
    flags = {**layers, **SETTINGS["returns"], **QUICK, **({"roads": "s.gpkg", "walk": 60} if on_roads else {})}
    summary = command("plan", **flags, cross_to_save=25).summary
    assert summary["served"] == 40 and not any(each for (each,) in rows("routes", "problems"))
    assert all(peak <= capacity for peak, capacity in rows("routes", "peak_load", "capacity"))
    flags |= {"retailers": "plan.gpkg|layername=stops", "out": "again.gpkg", "cross_to_save": 25}
    command("price", **flags, route_field="route", seq_field="seq")
    fields = "vehicle", "trip", "leaves", "returns", "peak_load", "km"
    assert sorted(rows("routes", *fields, path="again.gpkg")) == sorted(rows("routes", *fields))
