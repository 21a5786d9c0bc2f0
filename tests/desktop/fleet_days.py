"""A planner's day with opening hours and a fleet, and then a week. This runs inside QGIS."""

from mornings import open_orders, point_at
from printing import export
from qgis.PyQt.QtCore import QPoint

TIMELINE, WEEK = 1, 2


def routes(desk):
    found = {}
    for stop in desk.dock.workbench.results.feature_sets["stops"].records():
        found.setdefault(stop["route"], []).append(stop["id"])
    return found


def view(desk, index):
    bar = desk.find("route_views")
    yield from desk.click(bar, bar.tabRect(index).center())


def click_cell(desk, name, row, column):
    table = desk.find(name)
    index = table.model().index(row, column)
    table.scrollTo(index)
    yield from desk.click(table.viewport(), table.visualRect(index).center())


def click_stop(desk, lane, place):
    timeline = desk.find("timeline")
    stop = [each for each in timeline.stretches(lane) if each.kind in ("serve", "late")][place]
    at = QPoint(int(timeline.x_of((stop.start + stop.end) / 2)), timeline.rowViewportPosition(lane) + 10)
    yield from desk.click(timeline.viewport(), at)
    return next(each for each in desk.records("stops") if (each["route"], each["seq"]) == (stop.route, stop.place + 1))


def drag_to(desk, row, name, line, column, picture):
    """Drags a listed stop on to a cell, and gives what was said of it in mid-air."""
    x, y = point_at(desk.find("stops_table"), row)
    table, caption = desk.find(name), desk.find("drag_caption")
    to = table.viewport().mapToGlobal(table.visualRect(table.model().index(line, column)).center())
    yield from desk.xdotool("mousemove", x, y, "mousedown", 1, "sleep", 0.05, "mousemove", x + 30, y)
    yield from desk.xdotool("mousemove", to.x(), to.y())
    yield from desk.until(lambda: " +" in caption.text() or " -" in caption.text(), 20)
    yield from picture("drag_" + name)
    said = caption.text()
    yield from desk.xdotool("mouseup", 1)
    yield from desk.idle()
    return said


def a_day_and_a_week(desk, depot, settings, pictures=()):
    """`pictures` are the names of those to take. The folder holds orders.csv and vehicles.csv."""

    def picture(name):
        if name in pictures:
            yield from desk.screenshot(f"{name}.png")

    yield from desk.open_dock()
    yield from open_orders(desk, "orders.csv")
    yield from desk.enter("depot_text", depot)
    yield from _day(desk, settings, picture)
    yield from export(desk, desk.folder / "day.shp", "gis", "shapefiles (*.shp)")
    yield from export(desk, desk.folder / "day.pdf", "drivers")
    day = routes(desk)
    yield from _week(desk, picture)
    yield from export(desk, desk.folder / "week.shp", "gis", "shapefiles (*.shp)")
    size = desk.dock.minimumSizeHint()
    assert size.width() <= 480 and size.height() <= 650, size
    return {"day": day, "week": routes(desk)}


def _day(desk, settings, picture):
    bench, grid = desk.dock.workbench, desk.find("vehicle_table")
    yield from desk.click("show_vehicles")
    yield from desk.pause(0.2)
    yield from desk.keys("B", "Tab", "x", "Return")
    assert grid.sheet.rows[0][:2] == ("B", "x") and "x" in desk.find("vehicle_faults").text()
    yield from picture("bad_cell")
    yield from desk.keys("Left", "Delete")
    assert grid.sheet.rows[0][:2] == ("", "x")
    yield from desk.keys("ctrl+z")
    assert grid.sheet.rows[0][:2] == ("B", "x")
    yield from desk.click("remove_vehicle")
    yield from desk.click("open_vehicles")
    yield from desk.choose_file(desk.folder / "vehicles.csv")
    yield from desk.until(lambda: grid.sheet.rows, 20)
    yield from desk.choose("needs_field", "needs")
    yield from picture("vehicles")
    yield from desk.choose("window_field", "open")
    bench.form.put(settings)
    yield from desk.press("plan")
    assert not bench.results.feature_sets["unserved"].rows and not any(r["problems"] for r in desk.records("routes"))

    yield from desk.page("routes")
    yield from picture("fleet_table")
    yield from view(desk, TIMELINE)
    stop = yield from click_stop(desk, 1, 1)
    (found,) = desk.layer("stops").getSelectedFeatures()
    middle = desk.canvas.mapSettings().mapToLayerCoordinates(desk.layer("stops"), desk.canvas.center())
    assert found["id"] == stop["id"] and middle.distance(found.geometry().asPoint()) < 1e-6
    yield from picture("timeline")

    before = bench.state.plan.routes
    yield from drag_to(desk, stop["seq"] - 1, "timeline", 0, 0, picture)
    first = desk.find("timeline").stretches(0)
    assert any(stop["id"] in routes(desk)[each.route] for each in first)
    yield from picture("timeline_edited")
    yield from desk.press("undo_edit")
    assert bench.state.plan.routes == before


def _week(desk, picture):
    grid = desk.find("week_grid")
    yield from desk.page("orders")
    yield from desk.enter("days", 5)
    yield from desk.idle()
    yield from desk.choose("visits_field", "visits")
    yield from desk.press("plan")
    yield from desk.page("routes")
    yield from view(desk, WEEK)
    yield from picture("whole_week")
    names = grid.verticalHeader()
    yield from desk.click(names.viewport(), QPoint(10, names.sectionViewportPosition(0) + 8))
    assert {route["vehicle"] for route in desk.records("routes")} == {grid.vehicles[0]}
    yield from picture("week")

    day = next(day for day in range(5) if grid.item(0, day))
    yield from click_cell(desk, "week_grid", 0, day)
    once = {stop["id"] for stop in desk.records("stops") if stop["visits"] == "1"}
    listed = [record["id"] for record in desk.find("stops_table").model().records]
    row = next(row for row, key in enumerate(listed) if key in once)
    other = (day + 1) % 5
    yield from drag_to(desk, row, "week_grid", 0, other, picture)
    assert [stop["day"] for stop in desk.records("stops") if stop["id"] == listed[row]] == [other + 1]
    yield from picture("week_edited")
    yield from desk.press("undo_edit")
    assert [stop["day"] for stop in desk.records("stops") if stop["id"] == listed[row]] == [day + 1]
    yield from view(desk, TIMELINE)
    yield from picture("week_timeline")
