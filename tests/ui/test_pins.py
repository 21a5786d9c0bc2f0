"""A shop that is moved to another day stays there. A and B lie near the depot, and C and D 30 km out."""

import pytest
from barrier_routes.ui.actions.route_edits import RouteEdits
from barrier_routes.ui.widgets.text_grid import Sheet
from qgis.PyQt.QtWidgets import QInputDialog
from shops_in_line import HEADER, cells, compared, records, reopen, shop, start, visit

SHOPS = [shop("A", 1, 5), shop("B", 2, 5), shop("C", 30, 5), shop("D", 31, 5)]
VAN = Sheet(("name", "count", "capacity"), (("Van", "1", "15"),))


def days(planner):
    found = {}
    for stop in sorted(records(planner, "stops"), key=lambda stop: stop["day"]):
        found[stop["id"]] = (*found.get(stop["id"], ()), stop["day"])
    return found


def move(planner, name, day, from_day=None):
    edits = RouteEdits(planner.bench)
    edits.move(*edits.to_day([visit(planner, name, from_day)], day))
    planner.settle()


@pytest.fixture
def planner(idle_planner):
    """C has been moved away from D, which costs a second long drive."""
    start(idle_planner, SHOPS, VAN, days=2, id_field="id")
    first = days(idle_planner)
    assert first["C"] == first["D"]
    idle_planner.day = 3 - first["C"][0]
    move(idle_planner, "C", idle_planner.day)
    return idle_planner


def test_a_pin_outlasts_plans_reopening_and_a_new_week_and_holds_nobody_else(planner):
    bench, pin = planner.bench, {"C#1": (planner.day,)}
    assert bench.state.plan.pinned == pin and not bench.state.outdated() and not bench.state.plan.locked
    reopen(planner)
    for button in ("improve", "plan"):
        planner.press(button)
        assert days(planner)["C"] == (planner.day,) and bench.state.plan.pinned == pin
    assert days(planner)["D"] == (planner.day,) and "kept their days: 1" in planner.find("news").text()
    planner.open("next.csv", [*SHOPS, shop("E", 3, 5)], HEADER)
    planner.press("keep_drivers")
    planner.press("plan")
    assert days(planner)["C"] == (planner.day,) and len(days(planner)) == 5


def test_a_pin_is_seen_released_and_undone(planner):
    bench, button, stops = planner.bench, planner.find("unpin_stops"), planner.find("stops_table")
    assert [row[-1] for row in cells(planner.find("routes_table"))].count("pinned: 1") == 1
    assert not button.isHidden() and button.text() == "Unpin all"
    planner.find("routes_table").select([visit(planner, "C").route])
    assert [each["id"] for each in stops.model().records if each["icon"]] == ["C"]
    stops.select_visits([visit(planner, "C")])
    assert button.text() == "Unpin"
    planner.press("unpin_stops")
    assert not bench.state.plan.pinned and button.isHidden()
    planner.press("plan")
    assert days(planner)["C"] == (3 - planner.day,)
    for expected in ({}, {"C#1": (planner.day,)}, {}):
        planner.press("undo_edit")
        assert bench.state.plan.pinned == expected


def test_a_scenario_keeps_its_pins(planner, monkeypatch):
    planner.press("plan")
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, **__: ("By hand", True))
    planner.press("keep_scenario")
    planner.press("unpin_stops")
    planner.press("plan")
    assert compared(planner)["Pinned retailers"][0] == "1"
    reopen(planner)
    planner.find("scenarios").setCurrentRow(0)
    planner.press("work_on_scenario")
    assert planner.bench.state.plan.pinned == {"C#1": (planner.day,)}


def test_a_pin_that_leaves_a_shop_unserved_offers_its_release(planner):
    for name in (name for name, own in days(planner).items() if own != (planner.day,)):
        move(planner, name, planner.day)
    for name in (name for name in "AB" if f"{name}#1" not in planner.bench.state.plan.pinned):
        move(planner, name, 3 - planner.day)
        move(planner, name, planner.day)
    planner.press("plan")
    assert len(days(planner)) == 3
    planner.press("remedy_unpin")
    assert len(days(planner)) == 4 and len(planner.bench.state.plan.pinned) == 3


def test_every_visit_of_a_moved_shop_stays_until_it_asks_for_others(idle_planner):
    planner = idle_planner
    start(planner, [shop("A", 1, 5, visits=2), *SHOPS[1:]], VAN, days=4, visits_field="visits", id_field="id")
    first, second = days(planner)["A"]
    move(planner, "A", first + 1, second)
    planner.press("plan")
    assert days(planner)["A"] == (first, first + 1)
    planner.open("next.csv", [shop("A", 1, 5, visits=3), *SHOPS[1:]], HEADER)
    planner.press("plan")
    assert len(days(planner)["A"]) == 3 and not planner.bench.state.plan.pinned
    assert [
        each.message for each in planner.bench.warnings() if each.code == "pins_dropped" and "Ids: A." in each.message
    ]
