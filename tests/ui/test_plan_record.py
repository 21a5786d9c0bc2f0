"""The dock's one record of a plan: what it holds, and what edits, locks and new days make of it.

The shops lie on one line east of the depot, and a van drives a km a minute.
"""

from dataclasses import replace

import checker
import pytest
from barrier_routes.ui.actions.route_edits import Move, RouteEdits
from barrier_routes.ui.state.plan_record import Visit
from barrier_routes.ui.widgets.text_grid import Sheet
from shops_in_line import HEADER, TYPES, cells, records, reopen, shop, start, visit

HOURS = {"window_field": "open", "depot_hours": "08:00-18:00"}
COLUMNS = ("name", "count", "capacity", "driver", "trips")


@pytest.fixture
def planner(idle_planner):
    return idle_planner


def shops_on(route):
    return "".join(key.split("#")[0] for key in route.stops)


def work_of(planner):
    """Each shop's vehicle, with that vehicle's type, driver and capacity."""
    routes = planner.bench.state.plan.routes.values()
    return {name: (each.vehicle, each.type, each.driver, each.capacity) for each in routes for name in shops_on(each)}


def put_vehicles(planner, *rows):
    planner.bench.form.vehicles.grid.change(Sheet(COLUMNS, rows))
    planner.settle()


def begin(planner, shops, *rows, **settings):
    start(planner, shops, Sheet(COLUMNS, rows), id_field="id", **settings)


def test_the_record_holds_the_plan_in_numbers_and_comes_back_equal(planner):
    shops = [shop("A", 10, 5, "08:10-08:11"), shop("B", 20, 4, "09:00-09:05"), shop("X", 5, 99)]
    begin(planner, shops, ("Van", "1", "10", "Ann", "1"), service_min=6, **HOURS)
    plan = planner.bench.state.plan
    (route,) = plan.routes.values()
    assert (route.stops, route.loads, route.windows) == (("A#1", "B#1"), (5, 4), ("08:10-08:11", "09:00-09:05"))
    assert (route.vehicle, route.driver, route.trip, route.depot, route.capacity) == ("Van", "Ann", 1, "1", 10)
    minutes = [60 * hours for hours in (route.leaves - 8, *route.arrivals, *route.waits, route.returns - 8)]
    assert minutes == pytest.approx([1, 10, 59, 0, 33, 86], abs=1.1)
    assert route.colour == records(planner, "routes")[0]["colour"] and list(plan.unserved) == [4]
    reopen(planner)
    assert planner.bench.state.plan == plan


def test_the_routes_tab_goes_by_the_record_and_not_by_the_layers(planner):
    begin(planner, [shop("A", 10, 5, "09:00-10:00")], ("Van", "1", "10", "", "1"), days=2, **HOURS)

    def shown():
        found = [planner.find("headline").text(), cells(planner.find("routes_table"))]
        planner.find("routes_table").select(list(planner.bench.state.plan.routes))
        planner.find("route_views").setCurrentIndex(1)
        found += [cells(planner.find("stops_table")), planner.find("timeline").stretches(0)]
        planner.find("route_views").setCurrentIndex(2)
        return [*found, cells(planner.find("week_grid"))]

    before, layers = shown(), planner.bench.results.feature_sets
    for name, kept in (("routes", ()), ("stops", ("id", "route", "seq"))):
        rows = [[value if field in kept else None for field, value in each.items()] for each in layers[name].records()]
        layers[name] = replace(layers[name], rows=rows)
    planner.bench.updated.emit()
    assert shown() == before and "09:00" in before[2][0]


def test_a_drag_keeps_the_true_reasons_of_the_unserved(planner):
    # X closes half an hour before a van can be there.
    shops = [shop("A", 10, 4), shop("B", 20, 4), shop("X", 60, 1, "08:00-08:30")]
    begin(planner, shops, ("Van", "1", "10", "", "1"), **HOURS)
    (before,) = records(planner, "unserved")
    (route,) = planner.bench.state.plan.routes.values()
    planner.move((visit(planner, shops_on(route)[1]),), route.name, 0)
    assert shops_on(planner.bench.state.plan.routes[route.name]) == shops_on(route)[::-1]
    assert records(planner, "unserved") == [before] and "no route" not in before["reason"]
    assert planner.bench.state.plan.unserved == {4: before["reason"]}
    assert before["reason"] in planner.find("warnings").text()
    planner.export("plan.gpkg", "layers.gpkg")
    assert [each["reason"] for each in checker.read(planner.folder / "plan.gpkg", "unserved")] == [before["reason"]]


def test_the_unserved_follow_an_edit_that_leaves_their_number_as_it_was(planner):
    begin(planner, [shop("A", 10, 5), shop("B", 20, 5), shop("C", 30, 5)], ("Van", "1", "10", "", "1"))
    bench, (left_out,) = planner.bench, records(planner, "unserved")
    (route,) = bench.state.plan.given().values()
    bench.reprice([route._replace(stops=(route.stops[0], f"{left_out['id']}#1"))], lambda update: None)
    planner.settle()
    (feature,) = bench.results.layer("unserved").getFeatures()
    assert f"{feature['id']}#1" == route.stops[1]
    assert [each["id"] for each in records(planner, "unserved")] == [feature["id"]]
    assert bench.state.plan.unserved == {feature["source_row"]: feature["reason"]}


@pytest.fixture
def with_a_break(planner):
    """One van serves A at 11:00 and B at 12:35, and another C. Each stop takes 20 minutes, and the break an hour.

    Between A and B there is time for the break or for C, but not for both. C lies on the way there, and is open late.
    """
    shops = [shop("A", 10, 4, "11:00-11:01"), shop("B", 20, 4, "12:34-12:35"), shop("C", 15, 4, "11:00-17:00")]
    rest = {"service_min": 20, "break_min": 60, "break_hours": "11:15-12:30"}
    begin(planner, shops, ("Van", "2", "12", "", "1"), **HOURS, **rest)
    edits = RouteEdits(planner.bench)
    edits.move(edits.to_new_route((visit(planner, "C"),), False))
    planner.settle()
    assert sorted(map(shops_on, planner.bench.state.plan.routes.values())) == ["AB", "C"]
    return planner


def previewed(planner, move):
    said = []
    RouteEdits(planner.bench).preview(move, lambda change, broken: said.append((change, broken)))
    planner.settle()
    return said[0]


def test_a_dropped_stop_goes_where_the_drivers_break_leaves_time(with_a_break):
    planner, cost = with_a_break, with_a_break.bench.state.plan.summary["total_cost"]
    move = Move((visit(planner, "C"),), visit(planner, "A").route)
    change, broken = previewed(planner, move)
    planner.move(*move)
    (route,) = planner.bench.state.plan.routes.values()
    assert (shops_on(route), route.problems, broken) == ("ABC", (), "") and route.rest is not None
    assert planner.bench.state.plan.summary["total_cost"] == pytest.approx(cost + change)


def test_the_preview_counts_the_drivers_break(with_a_break):
    # A is left at 11:20. Ten minutes of driving, C and the break bring the van to B at 12:50.
    move = Move((visit(with_a_break, "C"),), visit(with_a_break, "A").route, 1)
    assert previewed(with_a_break, move)[1] in ("late: 15 min late", "late: 16 min late")


def test_a_dropped_stop_leaves_the_others_in_their_order(planner):
    start(planner, [shop(name, km, 1) for km, name in enumerate("ABCDE", 1)], capacity=9, id_field="id")
    bench, edits = planner.bench, RouteEdits(planner.bench)
    (route,) = bench.state.plan.given().values()
    bench.reprice([route._replace(stops=tuple(f"{name}#1" for name in "CADBE"))], lambda update: None)
    planner.settle()
    edits.move(edits.to_new_route((visit(planner, "E"),), False))
    planner.settle()
    planner.move((visit(planner, "E"),), route.name)
    assert shops_on(bench.state.plan.routes[route.name]) in ("CAEDB", "CADEB")


def test_a_van_whose_count_is_0_gets_no_trip_and_lends_its_name_to_no_other(planner):
    shops = [shop(name, km, 10) for km, name in enumerate("ABCD", 1)]
    vans = [(f"Van {name}", "1", "10", driver, "2") for name, driver in (("A", "Ann"), ("B", "Bob"), ("C", "Cem"))]
    begin(planner, shops, *vans)
    sold = work_of(planner)["A"][0]
    planner.open("next.csv", shops, HEADER)
    planner.press("keep_drivers")
    put_vehicles(planner, *((name, "0" if name == sold else count, *rest) for name, count, *rest in vans))
    planner.press("plan")
    assert sorted(work_of(planner)) == list("ABCD")
    assert set(work_of(planner).values()) == {
        (name, name, driver, 10) for name, _, _, driver, _ in vans if name != sold
    }


@pytest.mark.parametrize("is_locked", [True, False], ids=["locked", "kept"])
@pytest.mark.parametrize("change", ["raised", "reordered"])
@pytest.mark.parametrize("larges_name", ["Lorry", "Van"])
def test_routes_stay_on_their_vehicles_when_the_table_changes(planner, is_locked, change, larges_name):
    shops = [shop("A", 10, 20), shop("B", 20, 10), shop("C", 30, 10)]
    small, large = ("Van", "2", "10", "", "1"), (larges_name, "1", "20", "Ann", "1")
    begin(planner, shops, small, large)
    before = work_of(planner)
    assert [before[name][2:] for name in "ABC"] == [("Ann", 20), ("", 10), ("", 10)]
    if is_locked:
        RouteEdits(planner.bench).toggle_lock(list(planner.bench.state.plan.routes))
    else:
        planner.open("next.csv", shops, HEADER)
        planner.press("keep_drivers")
    put_vehicles(planner, *((("Van", "3", *small[2:]), large) if change == "raised" else (large, small)))
    planner.press("plan")
    assert work_of(planner) == before and not any(each.problems for each in planner.bench.state.plan.routes.values())


def test_the_table_of_regions_reads_nothing_from_their_layer(idle_planner):
    start(idle_planner, [shop("A", 10, 8), shop("B", 10, 8)], TYPES)
    bench = idle_planner.bench
    del bench.results.feature_sets["regions"]
    bench.updated.emit()
    assert cells(idle_planner.find("regions_table"))[0][1:5] == [
        "2",
        "1",
        "80%",
        f"{bench.state.plan.summary['total_cost']:,.0f}",
    ]


def test_moving_a_stop_to_its_own_route_sequences_that_route_anew(idle_planner):
    start(idle_planner, [shop(name, km, 1) for name, km in zip("ABCD", (2, 4, 6, 8))], TYPES)
    bench = idle_planner.bench
    (best,) = bench.state.plan.routes.values()
    idle_planner.move((Visit(best.name, best.stops.index("A#1")),), best.name, 2)
    assert bench.state.plan.routes[best.name].km > best.km + 1
    RouteEdits(bench).move(Move((Visit(best.name, 0),), best.name), resequence=True)
    idle_planner.settle()
    assert round(bench.state.plan.routes[best.name].km, 6) == round(best.km, 6)
