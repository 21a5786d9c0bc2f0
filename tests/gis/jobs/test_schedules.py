"""Hours, a fleet and a week from files to files, held against the independent checker."""

import csv
import math
import re
import subprocess
from collections import Counter
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import checker
import numpy as np
import openpyxl
import pytest
from barrier_routes.gis.jobs.job import Job, MapPoint, checked_settings
from barrier_routes.gis.jobs.runner import JobRunner
from barrier_routes.gis.read.source import file_source
from barrier_routes.gis.sample.city import sample_city
from barrier_routes.gis.sample.orders import SETTINGS
from barrier_routes.solver.model.given_route import GivenRoute
from barrier_routes.solver.progress import Progress
from pytest import approx
from schedule_checker import return_after
from synthetic import shops_csv
from synthetic_days import random_day

QUICK = {"no_numba": True, "effort": "quick", "overwrite": True}
NAMES = ("Mon", "周二", "3", "thursday", "Fri")


@pytest.fixture(autouse=True)
def short_searches(monkeypatch):
    """A count of steps, since a time limit would give another plan on a slower machine."""
    monkeypatch.setattr("barrier_routes.solver.search.budget.FEWEST_ITERATIONS", {"quick": 1000})


def write(name, records):
    with open(name, "w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list({field: None for record in records for field in record}))
        writer.writeheader()
        writer.writerows(records)
    return name


def span(opens, closes):
    return "-".join(f"{int(time)}:{round(time % 1 * 60):02d}" for time in (opens, closes))


def hours(text):
    return sum(int(part) / 60**power for power, part in enumerate(text.split(":")))


def as_flags(day):
    """Write the problem's files, in degrees, and give the flags that name them."""

    def place(xy):
        return dict(zip(("lon", "lat"), checker.flattener((117, 36.65))(*xy, inverse=True)))

    shops = [
        {"id": k, **place(xy), "demand": day.demand[k], "kg": day.kg[k], "minutes": day.minutes[k]}
        | {"window": "; ".join(span(*each) for each in day.windows[k]), "needs": ",".join(day.needs[k])}
        | {"rank": day.priority[k], "visits": day.visits[k], "day": " ".join(NAMES[d - 1] for d in day.days[k] or ())}
        for k, xy in enumerate(day.xy)
    ]
    opening = span(*day.depot_hours) if day.depot_hours[1] < math.inf else ""
    flags = {
        "retailers": write("shops.csv", shops),
        "depot": write("depots.csv", [{**place(xy), "hours": opening} for xy in day.depots]),
        "vehicles": write("fleet.csv", [{**each, "skills": ";".join(each.get("skills", ()))} for each in day.vehicles]),
        "window_field": "window",
        "needs_field": "needs",
        "priority_field": "rank",
        "service_field": "minutes",
        "reload_min": day.reload,
        "spread_cost": day.spread_cost,
        **QUICK,
    }
    flags |= {"break_min": 60 * day.rest[0], "break_hours": span(*day.rest[1:])} if day.rest else {}
    return flags | ({"days": day.cycle, "visits_field": "visits", "days_field": "day"} if day.cycle else {})


def duties(path):
    return {
        (int(stop["id"]), stop.get("day") or None): (
            stop["route"],
            stop["seq"],
            stop["vehicle"],
            stop["trip"],
            stop.get("arrives"),
        )
        for stop in checker.read(path, "stops")
    }


def check(day, path, summary):
    """Work the written schedule out again. Clock text is cut to the minute, so the exact times come from the hours."""
    stops, routes = sorted(checker.read(path, "stops"), key=lambda stop: stop["seq"]), []
    for route in checker.read(path, "routes"):
        mine = [stop for stop in stops if stop["route"] == route["route"]]
        for stop in mine:
            windows, start = day.windows[int(stop["id"])] or [(0, math.inf)], hours(stop["arrives"])
            assert any(opens <= start <= closes for opens, closes in windows) and stop["late_min"] == 0
            assert (stop["vehicle"], stop["trip"], stop.get("day") or None) == (
                route["vehicle"],
                route["trip"],
                route.get("day"),
            )
            assert stop["stop_min"] == day.minutes[int(stop["id"])]
        assert hours(route["returns"]) - hours(route["leaves"]) == approx(route["hours"], abs=1 / 60)
        assert not route["problems"] and not route["excess"]
        assert not route["break_at"] or day.rest[1] <= hours(route["break_at"]) <= day.rest[2]
        trip = {"stops": [int(stop["id"]) for stop in mine], "depot": int(route["depot"]) - 1, "day": route.get("day")}
        trip["on_board"] = route["load"] - np.cumsum([stop["demand"] for stop in mine])
        trip |= {"late": np.array([stop["late_min"] for stop in mine]), "arrivals": None}
        routes.append(SimpleNamespace(**route | trip | {name: hours(route[name]) for name in ("leaves", "returns")}))
    for first in (route for route in routes if route.trip == 1):
        shift = sorted(
            (each for each in routes if (each.vehicle, each.day) == (first.vehicle, first.day)),
            key=lambda each: each.trip,
        )
        exact_times(day, shift)
    unserved = [int(each["id"]) for each in checker.read(path, "unserved")]
    day.check(routes, unserved, summary["total_cost"])
    assert (summary["vehicles"], summary["served"]) == (len({r.vehicle for r in routes}), len(day.xy) - len(unserved))
    assert summary["time_cost"] == approx(sum(route.time_cost for route in routes))


def exact_times(day, shift):
    """Put a day's departure at the best moment within its written minute, and its return where that leads."""
    tasks = day.tasks({}, shift[0].depot, [route.stops for route in shift])
    leaves, late = shift[0].leaves, shift[0].leaves + 1 / 60
    for _ in range(25):
        middle = (leaves + late) / 2
        is_no_longer = (
            return_after(middle, tasks, day.rest) - middle < return_after(leaves, tasks, day.rest) - leaves - 1e-12
        )
        leaves, late = (middle, late) if is_no_longer else (leaves, middle)
    returns = return_after(leaves, tasks, day.rest)
    assert returns == approx(shift[-1].returns + 1 / 120, abs=1.5 / 60)
    shift[0].leaves, shift[-1].returns = leaves, returns


@pytest.mark.parametrize("seed, cycle", [(1, None), (5, None), (3, 5)])
def test_a_written_schedule_holds_and_its_stops_can_be_given_back(command, seed, cycle):
    day = random_day(seed, 14, cycle)
    flags = as_flags(day)
    planned = command("plan", **flags, out=["plan.gpkg", "plan.shp", "plan.csv"]).summary
    check(day, "plan.gpkg", planned)
    assert list(checker.read("plan.shp", "stops")[0]) == list(checker.read("plan.gpkg", "stops")[0])
    assert list(checker.read("plan.shp", "routes")[0]) == list(checker.read("plan.gpkg", "routes")[0])

    for stops in ("plan.gpkg|layername=stops", "plan.csv"):
        given = flags | {"retailers": stops, "out": "again.gpkg"}
        priced = command("price", **given, route_field="route", seq_field="seq").summary
        assert {key: each[:4] for key, each in duties("again.gpkg").items()} == {
            key: each[:4] for key, each in duties("plan.gpkg").items()
        }
        assert (priced["served"], priced["total_cost"]) == (planned["served"], approx(planned["total_cost"], rel=1e-4))
    kept = command("plan", **given, keep_field="route").summary
    assert kept["moved"] == 0 and {key: each[2:4] for key, each in duties("again.gpkg").items()} == {
        key: each[2:4] for key, each in duties("plan.gpkg").items()
    }


def test_price_says_what_is_late_and_overloaded_and_by_how_much(command, tmp_path):
    # At 30 km/h, the shops lie 10 and 20 minutes north of the depot.
    north = [checker.GEOD.fwd(117, 36.65, 0, metres)[1] for metres in (5000, 10_000)]
    rows = [(1, 117, north[0], 6, 30, "9:00:30-10:00", "Van", 1), (2, 117, north[1], 6, 30, "8-9", "Van", 2)]
    shops_csv(tmp_path / "o.csv", rows, "id,lon,lat,demand,kg,hours,van,seq")
    fleet = [
        {"name": "Lorry", "capacity": 99},
        {"name": "Van", "count": 1, "driver": "Ines", "capacity": 10, "capacity_kg": 55},
    ]
    flags = {"retailers": "o.csv", "depot": "117,36.65", "vehicles": write("v.csv", fleet), "window_field": "hours"}
    done = command("price", **flags, **QUICK, route_field="van", seq_field="seq", service_min=5, out="p.gpkg")
    (route,), stops = checker.read("p.gpkg", "routes"), checker.read("p.gpkg", "stops")
    assert route["excess"] == "2 too much; 5 too much: kg; 16 min late" and {"late", "overload"} <= done.codes
    assert (route["driver"], route["capacity"], stops[0]["arrives"]) == ("Ines", 10, "09:00:30")
    assert [stop["late_min"] for stop in stops] == approx([0, 15.5], abs=0.02)
    assert checker.read("p.gpkg", "regions")[0]["fill"] == 1.2


@pytest.mark.parametrize(
    ("settings", "times"),
    [
        ({}, None),
        ({"days": 2}, None),
        ({"window_field": "blank"}, None),
        ({"depot_hours": "0:00-18:00"}, ("00:00", "00:10", "00:25")),
        ({"window_field": "open"}, ("08:49", "09:00", "09:15")),
    ],
)
def test_only_a_plan_with_hours_has_times_of_day(command, tmp_path, settings, times):
    # At 30 km/h, the shop lies just over 10 minutes north of the depot.
    shop = (1, 117, checker.GEOD.fwd(117, 36.65, 0, 5010)[1], 6, "9:00-10:00", "")
    shops_csv(tmp_path / "o.csv", [shop], "id,lon,lat,demand,open,blank")
    flags = {"depot": "117,36.65", "vehicles": write("v.csv", [{"name": "Van", "capacity": 9}]), "service_min": 5}
    out = [f"p.{suffix}" for suffix in ("gpkg", "pdf", "xlsx", "csv", "gpx", "kml")]
    command("plan", retailers="o.csv", **flags, **settings, **QUICK, out=out)
    (route,), (stop,) = checker.read("p.gpkg", "routes"), checker.read("p.gpkg", "stops")
    printed = subprocess.check_output(["pdftotext", "-layout", "p.pdf", "-"], encoding="utf-8")
    if times:
        written = (route["leaves"], stop["arrives"], route["returns"])
        assert written == times
        assert f"Leaves {written[0]}, back {written[2]}" in printed and "Arrives" in printed
        return
    assert not {"leaves", "returns", "arrives"} & {*route, *stop}
    assert "Elapsed" in printed and "0:10" in printed
    cells = [str(list(sheet.values)) for sheet in openpyxl.load_workbook("p.xlsx")]
    for text in (printed, *cells, *(Path(name).read_text("utf-8") for name in out[3:])):
        assert not re.search(r"\b0?8:\d\d|Leaves|[Aa]rrives", text)
    # Its stops are still known for ours, and give the vehicle back.
    given = {"retailers": "p.gpkg|layername=stops", "route_field": "route", "out": "q.gpkg"}
    command("price", **given, **flags, **settings, **QUICK)
    assert duties("q.gpkg") == duties("p.gpkg")


def test_a_shift_is_overrun_also_without_times_of_day(command, tmp_path):
    # At 30 km/h, 10 km north and back take 40 minutes, of which the shift allows 30.
    shop = (1, 117, checker.GEOD.fwd(117, 36.65, 0, 10000)[1], 6, "R")
    shops_csv(tmp_path / "o.csv", [shop], "id,lon,lat,demand,round")
    flags = {"depot": "117,36.65", "vehicles": write("v.csv", [{"name": "Van", "capacity": 9, "shift": 0.5}])}
    command("price", retailers="o.csv", route_field="round", **flags, **QUICK, out=["p.gpkg", "p.pdf"])
    (route,) = checker.read("p.gpkg", "routes")
    assert "leaves" not in route and route["problems"] == "too_long" and "10" in route["excess"]
    assert "longer than the shift" in subprocess.check_output(["pdftotext", "p.pdf", "-"], encoding="utf-8")


def test_a_customers_orders_are_one_halt(command, plan, tmp_path):
    rows = [(f"{shop}-{k}", 117.01 + shop / 1000, 36.65, 3, shop, "mine") for k in range(3) for shop in range(4)]
    shops_csv(tmp_path / "o.csv", rows, "id,lon,lat,demand,shop,vehicle")
    for more in ({}, {"depot_hours": "8-18"}):
        assert (
            plan("o.csv", **QUICK, **more, method="best", capacity=12, customer_field="shop", service_min=10).summary[
                "routes"
            ]
            == 4
        )
        stops = checker.read("plan.gpkg", "stops")
        assert set(Counter((stop["shop"], stop["route"], stop["arrival_h"]) for stop in stops).values()) == {3}
        # A field of the planner's keeps its name unless we write one of that name.
        assert {stop["vehicle_2" if more else "vehicle"] for stop in stops} == {"mine"}
    assert [stop["stop_min"] for stop in stops] == [10, 0, 0] * 4


@pytest.fixture
def weekly(command, tmp_path):
    rows = [
        (1, 117.01, 36.65, 5, 2, "", "A/B", "Mon Thu"),
        (2, 117.02, 36.65, 5, 1, "Thu", "A/B", ""),
        (3, 117.02, 36.66, 5, 1, "", "A/B", "1"),
        (4, 116.98, 36.66, 5, 1, "2", "C", "3"),
    ]
    shops = shops_csv(tmp_path / "o.csv", rows, "id,lon,lat,demand,visits,allowed,van,today")
    return {"retailers": shops, "depot": "117,36.65", "capacity": 10, "days": 5, **QUICK} | {
        "visits_field": "visits",
        "days_field": "allowed",
    }


def test_todays_week_is_priced_and_exported_by_day_and_by_vehicle(command, weekly):
    done = command("price", **weekly, route_field="van", today_days_field="today", out=["p.shp", "p.xlsx", "p.gpkg"])
    assert [done.summary[name] for name in ("vehicles", "routes", "served", "visits")] == [2, 3, 4, 5]
    assert "wrong_day" in done.codes
    expected = [("1", "1, 4", "Monday, Thursday", "A/B"), ("2", "4", "Thursday", "A/B"), ("3", "1", "Monday", "A/B")]
    expected.append(("4", "3", "Wednesday", "C"))
    for path in ("p.shp", "p.gpkg"):
        listed = checker.read(path, "retailer_days")
        assert [(each["id"], each["on_days"], each["weekdays"], each["vehicle"]) for each in listed] == expected
    book = openpyxl.load_workbook("p.xlsx")
    assert [row[:4] for row in book["Retailers' days"].values][1:] == expected
    assert list(book["Week"].values)[1] == ("A/B", "A/B/1", 10, None, None, "A/B/4", 10)
    assert sorted(stop["id"] for stop in checker.read("p_by_day/day_4.shp", "stops")) == ["1", "2"]
    assert [route["day"] for route in checker.read("p_by_vehicle/vehicle_A_B.shp", "routes")] == [1, 4]

    # Without that field, only the allowed days tell. A new export leaves none of the old one's files.
    done = command("price", **weekly, route_field="van", out="p.shp")
    assert {key[0]: key[1] for key in duties("p.shp")} == {1: 4, 2: 4, 3: 4, 4: 2}
    assert [each["code"] for each in checker.read("p.shp", "unserved")] == ["visits_missing"]
    assert sorted(path.name for path in Path("p_by_day").glob("*routes.shp")) == [
        "day_2_routes.shp",
        "day_4_routes.shp",
    ]
    kept = command("plan", **weekly, keep_field="van", today_days_field="today", out="p.gpkg").summary
    stops = checker.read("p.gpkg", "stops")
    was_on = {stop["id"]: (stop["was_route"], stop["vehicle"]) for stop in stops}
    assert (was_on["2"], was_on["3"], was_on["4"][0]) == (("A/B/4", "A/B"), ("A/B/1", "A/B"), "C/3")
    assert kept["moved"] == len({stop["id"] for stop in stops if stop["route"] != stop["was_route"]}) > 0
    del weekly["days"]
    given = weekly | {"retailers": "p.gpkg|layername=stops"}
    assert "(days)" in command("price", **given, route_field="route", out="q.gpkg").refusal()


def test_a_lock_holds_a_vehicles_whole_cycle_and_an_edit_keeps_the_duties(weekly):
    runner, rows = JobRunner(), [{"name": "Van", "capacity": "5"}]
    job = Job(
        file_source(str(weekly["retailers"])), depot=MapPoint(117, 36.65), vehicles=rows, **checked_settings(weekly)
    )

    def routes_in(result):
        keys = result.inputs.retailers.keys
        return [
            GivenRoute(each.name, [keys[stop] for stop in each.stops], each.vehicle, each.type, each.day, each.trip)
            for each in result.plan.routes
        ]

    planned = routes_in(runner.run("plan", job, Progress()))
    # The first shop has two visits, by one vehicle, which the planner has named.
    (van,) = {route.vehicle for route in planned if "1#1" in route.stops}
    edited = [route._replace(vehicle="Mine") if route.vehicle == van else route for route in planned]
    assert routes_in(runner.reprice(job, edited, {}, Progress())) == edited
    locked = [route for route in edited if route.vehicle == "Mine"]
    again = routes_in(runner.run("plan", replace(job, locked=locked), Progress()))
    assert len(locked) > 1 and [route for route in again if route.vehicle == "Mine"] == locked


@pytest.mark.parametrize("kind", SETTINGS)
def test_the_samples_plan_with_the_flags_that_they_name(command, kind):
    assert command("sample", f"--{kind}", retailers=50, out=["city.gpkg", "city.shp"]).summary["vehicles"]
    layers = {
        name: "city.gpkg" if kind == "week" else f"city_{name}.shp" for name in ("retailers", "depot", "vehicles")
    }
    done = command("plan", **layers, **SETTINGS[kind], **QUICK, out="plan.gpkg", map="plan.png")
    assert done.summary["served"] == 50 and done.codes <= {"uneven_days"}
    shops = checker.read("city.gpkg", "retailers")
    demand = [row[2] for row in sample_city(50)[0].rows]
    if kind == "returns":
        # One order is larger than the truck, so that it goes in parts.
        demand[0] = 5400
    assert [shop["demand"] for shop in shops] == demand
    if kind == "week":
        assert Counter(shop["visits"] for shop in shops) == {1: 40, 2: 9, 5: 1}
        colours = {(route["vehicle"], route["day"]): route["colour"] for route in checker.read("plan.gpkg", "routes")}
        assert len(set(colours.values())) == len(colours)
