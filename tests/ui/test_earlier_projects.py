"""Projects that earlier releases saved open with their whole plan, which can be looked at and edited."""

import shutil

import pytest
from barrier_routes.ui.actions.route_edits import RouteEdits
from barrier_routes.ui.state.migrations import migrated
from barrier_routes.ui.state.plan_record import PlanRecord, Visit
from barrier_routes.ui.state.shifts import shifts_of, spans_of
from barrier_routes.ui.state.week_view import WeekView
from osgeo import osr
from qgis.core import QgsProject
from qgis.PyQt.QtXml import QDomDocument
from shops_in_line import TYPES, cells, shop, start
from source_tree import ROOT

RELEASE_1_1 = ROOT.parent / "shared/cases/release_1_1"


def opened(planner, folder, name):
    shutil.copytree(folder, planner.folder / "copy")
    assert QgsProject.instance().read(str(planner.folder / "copy" / name))
    planner.settle()
    return planner.bench


def check_against_the_layers(plan, layers, prefix=""):
    lines, stops = (layers[prefix + name].records() for name in ("routes", "stops"))
    assert list(plan.routes) == [line["route"] for line in lines] and lines
    for line in lines:
        route = plan.routes[line["route"]]
        assert (len(route.stops), route.cost, route.colour) == (line["stops"], line["cost"], line["colour"])
        assert (route.vehicle, route.day, route.depot) == (line.get("vehicle", ""), line.get("day", 0), line["depot"])
        assert [plan.clock(route.leaves), plan.clock(route.returns)] == [line.get(k, "") for k in ("leaves", "returns")]
    for stop in stops:
        route, place = plan.routes[stop["route"]], stop["seq"] - 1
        assert (route.stops[place].split("#")[0], route.loads[place]) == (str(stop["id"]), stop["demand"])
        assert plan.clock(route.leaves + route.arrivals[place]) == stop.get("arrives", "")


def check_whole(planner, has_the_same_proj=True):
    bench = planner.bench
    state, plan = bench.state, bench.state.plan
    check_against_the_layers(plan, bench.results.held())
    bench.results.layer("routes").exportNamedStyle(style := QDomDocument())
    assert "layer_property" not in style.toString() and "@barrier_routes_count" in style.toString()
    in_sight = [name for name, route in plan.routes.items() if WeekView(*state.week_view).holds(route)]
    assert sorted(line[0] for line in cells(planner.find("routes_table"))) == sorted(map(plan.title, in_sight))
    assert len(plan.routes) == plan.summary["routes"]
    assert len(plan.unserved) == plan.summary["unserved"]
    if state.yesterday:
        check_against_the_layers(state.yesterday.plan, bench.results.held(), "earlier_")
    planner.press("divide")
    # Another PROJ moves places by a nanometre, which outdates the routes of version 1.1; see docs/limits.md.
    assert bench.reviewed is not None and not (has_the_same_proj and state.outdated())
    assert QgsProject.instance().write()
    assert QgsProject.instance().read()
    planner.settle()
    assert bench.state.plan == plan and bench.state.yesterday == state.yesterday


def check_an_edit(planner):
    """Two stops change places, and every route keeps its vehicle, day, trip and depot."""
    bench = planner.bench
    RouteEdits(bench).toggle_lock(bench.state.plan.locked)
    before = bench.state.plan
    route = next(each for each in before.routes.values() if len(each.stops) > 1)
    planner.move((Visit(route.name, 1),), route.name, 0)
    moved = route.given()._replace(stops=(route.stops[1], route.stops[0], *route.stops[2:]))
    assert bench.state.plan.given() == before.given() | {route.name: moved}
    check_against_the_layers(bench.state.plan, bench.results.held())


@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_a_project_of_each_format_opens_whole_and_can_be_edited(idle_planner, version):
    opened(idle_planner, ROOT / f"tests/fixtures/format_{version}", "project.qgz")
    check_whole(idle_planner)
    check_an_edit(idle_planner)


def test_format_3_holds_yesterday_a_lock_an_edit_and_a_reason(idle_planner):
    state = opened(idle_planner, ROOT / "tests/fixtures/format_3", "project.qgz").state
    assert (state.yesterday.label, state.keeps_drivers, len(state.yesterday.changes["new"])) == ("mon.csv", True, 1)
    assert len(state.plan.locked) == 2 and len(state.plan.edited) == 1 and list(state.plan.unserved) == [8]


def test_format_4_holds_a_pin_a_scenario_and_warnings_that_were_made_in_chinese(idle_planner):
    bench = opened(idle_planner, ROOT / "tests/fixtures/format_4", "project.qgz")
    assert bench.state.plan.pinned == {"C#1": (2,)} and [each.name for each in bench.state.scenarios] == ["现状"]
    assert bench.warnings()[0].message.startswith("Retailers that get no delivery: 1. X (row 6): Its demand")


@pytest.mark.parametrize("name", ["porto.qgz", "aa/morning.qgz", "aa/week.qgz", "aa/sold_van.qgz"])
def test_a_project_of_release_1_1_opens_whole(idle_planner, name):
    if not RELEASE_1_1.is_dir():
        pytest.skip("The projects that release 1.1 saved are not in ../shared/cases/release_1_1.")
    state = opened(idle_planner, RELEASE_1_1, name).state
    assert (state.yesterday is not None, bool(state.plan.edited)) == ("sold" in name, "week" in name)
    check_whole(idle_planner, (osr.GetPROJVersionMajor(), osr.GetPROJVersionMinor()) == (9, 1))
    if "sold" not in name:
        check_an_edit(idle_planner)
        return
    # This plan was saved with trips for "Van D (Van C)", though Vans B, D and E are sold.
    idle_planner.bench.form.put({"effort": "quick", "no_numba": True})
    idle_planner.press("plan")
    vans = {(route.vehicle, route.type) for route in idle_planner.bench.state.plan.routes.values()}
    assert vans == {(name, name) for name in ("LKW 12t", "Van A", "Van C")}


def test_version_2_of_a_fleet_without_hours_gets_its_trips_one_after_another(idle_planner):
    start(idle_planner, [shop("A", 10, 8), shop("B", 10, 8)], TYPES, service_min=6, reload_min=15)
    plan, layers = idle_planner.bench.state.plan, idle_planner.bench.results.held()
    old = {"routes": {name: route.stops for name, route in plan.routes.items()}, "record": {"settings": plan.settings}}
    plan = PlanRecord.from_json(migrated(old, 2, layers)["plan"])
    (shift,) = shifts_of(plan.routes.values())
    spans = [(span.kind, round(60 * span.end)) for span in spans_of(shift, plan)]
    assert spans == [("drive", 26), ("serve", 16), ("reload", 41), ("drive", 67), ("serve", 57)]
