"""The Settings window, the foot, the empty tabs, the one Undo, and the vehicles' frozen column."""

import itertools

import pytest
from barrier_routes.ui.actions.region_edits import RegionEdits
from barrier_routes.ui.form.places import FORM_SPECS, label_of
from barrier_routes.ui.widgets.brief import Brief, share_lines
from barrier_routes.ui.widgets.text_grid import Sheet, TextGrid
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QLabel, QPushButton, QTableView
from shops_in_line import HEADER, TYPES, USUAL, shop, start


def in_sight(planner):
    """The rare settings that the window shows."""
    window = planner.bench.form.settings
    return {name for name, place in window.places.items() if place.widget.isVisibleTo(window)}


def test_a_search_finds_every_setting_by_its_label_or_leads_to_its_tab(idle_planner):
    find, window = idle_planner.find, idle_planner.bench.form.settings
    for name in FORM_SPECS:
        find("find_setting").setText(label_of(name).upper())
        assert name in in_sight(idle_planner) or find(f"go_to_{name}").isVisibleTo(window), name
    find("find_setting").setText("--road-reach")
    assert in_sight(idle_planner) == {"road_reach"}
    find("find_setting").setText("price vehicle")
    find("go_to_vehicle_cost").click()
    assert find("pages").tabText(find("pages").currentIndex()) == "Fleet"
    find("find_setting").setText("zebra")
    assert not in_sight(idle_planner) and find("no_setting").text()


def test_a_changed_setting_is_marked_counted_and_reset(idle_planner):
    find, form = idle_planner.find, idle_planner.bench.form
    new = form.values()
    find("only_changed").setChecked(True)
    assert not in_sight(idle_planner)
    form.put({"traffic": 1.4, "crs": "EPSG:32650", "speeds": "flat", "max_area": 5})
    marked = {each.text() for each in form.settings.findChildren(QLabel) if each.text().startswith("●")}
    assert marked == {"● Traffic", "● CRS", "● Speeds"} and find("show_settings").text() == "3"
    changes = idle_planner.bench.changes
    for name in ("traffic", "crs", "speeds"):
        find(f"reset_{name}").click()
    assert form.values() == new | {"max_area": 5} and idle_planner.bench.changes == changes + 3


def test_enter_in_the_settings_presses_no_button(idle_planner):
    window = idle_planner.bench.form.settings
    idle_planner.press("show_settings")
    QTest.keyClick(idle_planner.find("find_setting"), Qt.Key.Key_Return)
    assert window.isVisible() and not any(button.isDefault() for button in window.findChildren(QPushButton))


def test_an_empty_tab_leads_step_by_step_to_a_plan(idle_planner):
    planner = idle_planner

    def offered():
        box = planner.find("before_routes")
        return [] if box.isHidden() else [each.text() for each in box.findChildren(QPushButton) if not each.isHidden()]

    assert offered() == ["Open orders…", "Load sample city"]
    planner.bench.form.put(USUAL | {"demand_field": None})
    planner.open("shops.csv", [shop("A", 1, 2)], HEADER)
    assert offered() == ["Place the depot"]
    planner.type_depot("500000, 4000000")
    planner.find("depot_text").settle()
    assert offered() == ["Give the capacity"]
    planner.find("fleet_capacity").setValue(7)
    assert offered() == ["Plan routes"] and planner.find("capacity").value() == 7
    planner.press("before_routes_plan")
    assert offered() == [] and len(planner.bench.state.plan.routes) == 1


def test_one_undo_takes_steps_back_in_their_order(idle_planner):
    planner, bench = idle_planner, idle_planner.bench
    start(planner, [shop("A", 1, 2), shop("B", 2, 2)], capacity=5)

    def now():
        return bench.state.plan.locked, [each["name"] for each in bench.state.region_facts], bench.form.values()

    seen = [now()]
    planner.find("routes_table").selectAll()
    for step in ("lock", "name", "threshold", "lock"):
        if step == "name":
            planner.dock.findChild(RegionEdits).name(bench.reviewed, 1, "East")
            planner.settle()
        elif step == "threshold":
            planner.find("max_area").setValue(12)
            planner.settle()
        else:
            planner.press("lock_routes")
        seen.append(now())
    assert len({repr(each) for each in seen}) == 5
    for button, expected in (("undo_edit", seen[-2::-1]), ("redo_edit", seen[1:])):
        for each in expected:
            planner.press(button)
            assert now() == each
    assert not planner.find("redo_edit").isEnabled()


def test_a_vehicles_trips_are_shades_of_one_colour(idle_planner):
    shops = [shop(name, km, 5) for km, name in enumerate("ABCDEF", 1)]
    start(idle_planner, shops, TYPES._replace(rows=(("Van", "2", "5", "3"),)))
    routes = list(idle_planner.bench.state.plan.routes.values())
    assert len({route.colour for route in routes}) == 6
    for one, other in itertools.combinations(routes, 2):
        turn = abs(QColor(one.colour).hueF() - QColor(other.colour).hueF())
        assert (min(turn, 1 - turn) < 0.04) == (one.vehicle == other.vehicle)


def test_a_route_that_did_not_change_keeps_its_colour(idle_planner):
    def colours():
        routes = idle_planner.bench.state.plan.routes.values()
        drawn = idle_planner.bench.results.feature_sets["routes"].records()
        assert [route.colour for route in routes] == [line["colour"] for line in drawn]
        return {route.stops: (route.name, route.colour) for route in routes}

    shops = [shop(name, km, 5) for km, name in enumerate("ABCD", 1)]
    start(idle_planner, shops, capacity=5)
    before = colours()
    idle_planner.open("less.csv", shops[1:3], HEADER)
    idle_planner.press("plan")
    after = colours()
    assert len(after) == 2 and all(before[stops][1] == colour for stops, (_, colour) in after.items())
    assert any(before[stops][0] != name for stops, (name, _) in after.items())


@pytest.mark.parametrize("word", ["shop ", "零售户", "🚚 "])
def test_a_long_warning_is_cut_short_and_leaves_a_line_for_the_news(qgis_app, word):
    warning, news, aside = briefs = [Brief(name) for name in "abc"]
    for brief, text in zip(briefs, (word * 200 + "\nSecond", "News", "Aside")):
        brief.say(text)
    share_lines(briefs, 4, 300)
    assert (len(warning.shown), news.shown, aside.shown) == (3, ["News"], [])
    assert warning.shown[-1].endswith("…") and warning.text().startswith("".join(warning.shown)[:-2])
    assert "Second" in warning.toolTip()


def test_the_first_column_stays_in_sight(qgis_app):
    grid = TextGrid(lambda name: (name, ""))
    columns = tuple(f"column {k}" for k in range(20))
    grid.put(Sheet(columns, tuple((f"Van {k}", *"x" * 19) for k in range(40))))
    grid.resize(400, 200)
    grid.show()
    grid.setCurrentCell(39, 19)
    frozen = grid.findChild(QTableView, "frozen_column")
    name, same = (view.visualRect(grid.model().index(39, 0)) for view in (frozen, grid))
    assert same.right() < 0 and frozen.isVisible() and frozen.viewport().rect().contains(name)
    assert frozen.viewport().mapTo(grid, name.topLeft()).y() == grid.viewport().mapTo(grid, same.topLeft()).y()
    for _ in range(18):
        QTest.keyClick(grid, Qt.Key.Key_Left)
        assert grid.visualRect(grid.currentIndex()).left() >= grid.columnWidth(0)
    grid.close()
