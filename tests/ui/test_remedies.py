"""Improve, and the remedies that are one click from a warning."""

import ast

from barrier_routes.solver.findings import Finding
from barrier_routes.solver.routing.shortage import IMPROVE
from barrier_routes.ui.actions.remedies import remedies_of
from barrier_routes.ui.actions.route_edits import RouteEdits
from barrier_routes.ui.state.standing_warnings import note_warnings
from barrier_routes.ui.widgets.text_grid import Sheet
from shops_in_line import HEADER, records, shop, start, visit
from source_tree import nodes

SHOPS = [shop("A", 1, 5), shop("B", 2, 5), shop("C", 30, 5), shop("D", 31, 5)]


def km(planner):
    return round(planner.bench.state.plan.summary["km"])


def test_improve_mends_a_poor_edit_leaves_a_lock_and_is_undone(idle_planner):
    planner = idle_planner
    assert not planner.find("improve").isEnabled()
    start(planner, SHOPS, capacity=15)
    edits, best = RouteEdits(planner.bench), km(planner)
    edits.move(edits.to_new_route((visit(planner, "C"),), False))
    planner.settle()
    assert km(planner) == best + 60
    edits.toggle_lock([visit(planner, "C").route])
    planner.press("improve")
    assert km(planner) >= 60 + 62
    edits.toggle_lock([visit(planner, "C").route])
    poor = planner.bench.state.plan
    planner.press("improve")
    assert km(planner) == best and planner.find("news").text().startswith("Improved: the plan costs")
    planner.press("improve")
    assert planner.find("news").text().startswith("No better plan")
    planner.press("undo_edit")
    assert planner.bench.state.plan == poor


def test_a_shop_beyond_a_border_is_served_with_one_click(idle_planner):
    van = Sheet(("name", "count", "capacity"), (("Van", "1", "20"),))
    start(idle_planner, SHOPS, van, max_area=0.01, max_retailers=2)
    assert len(records(idle_planner, "unserved")) == 2
    idle_planner.press("remedy_cross_to_save")
    assert not records(idle_planner, "unserved")


def test_a_short_search_offers_improve_and_more_effort(idle_planner):
    planner, bench = idle_planner, idle_planner.bench
    start(planner, SHOPS, capacity=15)
    for name, news in (("improve", "No better plan"), ("effort", "")):
        remedies = IMPROVE, ("cross_to_save", 25), ("effort", "normal")
        note_warnings(bench.state, "plan", [Finding("unserved", "Somebody.", "", remedies)])
        bench.said.emit("", [])
        planner.press(f"remedy_{name}")
        assert planner.find("news").text().startswith(news)
    assert bench.state.plan.summary["effort"] == "normal"


def test_every_remedy_that_is_written_out_in_a_warning_has_its_button(idle_planner):
    warnings = [call for _, call in nodes(ast.Call) if getattr(call.func, "id", "") == "Finding" and call.args[3:]]
    pairs = [pair for call in warnings for pair in getattr(call.args[3], "elts", ()) if isinstance(pair, ast.Tuple)]
    remedies = tuple((pair.elts[0].value, 1) for pair in pairs)
    assert {"speeds", "days", "method"} <= set(remedies_of(Finding("", "", "", remedies), idle_planner.bench))


def test_a_locked_route_takes_a_shop_back_if_the_setting_is_ticked(idle_planner):
    planner = idle_planner
    start(planner, SHOPS, capacity=20, id_field="id")
    (route,) = planner.bench.state.plan.routes
    RouteEdits(planner.bench).toggle_lock([route])
    planner.open("tue.csv", SHOPS[1:], HEADER)
    planner.press("plan")
    planner.open("wed.csv", SHOPS, HEADER)
    planner.press("plan")
    assert visit(planner, "A").route != route
    assert planner.find("settings_window").isAncestorOf(planner.find("take_returning"))
    planner.press("take_returning")
    planner.press("plan")
    assert visit(planner, "A").route == route
