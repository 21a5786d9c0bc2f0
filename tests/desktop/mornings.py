"""A dispatcher's Monday, Tuesday and Wednesday. This runs inside QGIS."""

import shutil

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import QPoint
from qgis.PyQt.QtWidgets import QApplication, QMessageBox, QPushButton, QTextBrowser
from scenarios import export, routes


def cells(desk, table, column):
    model = desk.find(table).model()
    headings = [model.headerData(k, 1) for k in range(model.columnCount())]
    return [model.index(row, headings.index(column)).data() for row in range(model.rowCount())]


def point_at(table, row, down=0):
    index = table.model().index(row, 1)
    table.scrollTo(index)
    place = table.viewport().mapToGlobal(table.visualRect(index).center() + QPoint(0, down))
    return place.x(), place.y()


def drag(desk, row, table, to_row, picture=None):
    """Drags a stop to just above a row's middle, and gives what was said of it in mid-air."""
    x, y = point_at(desk.find("stops_table"), row)
    yield from desk.xdotool("mousemove", x, y, "mousedown", 1, "sleep", 0.05, "mousemove", x + 30, y)
    yield from desk.xdotool("mousemove", *point_at(desk.find(table), to_row, -3))
    caption = desk.find("drag_caption")
    yield from desk.until(lambda: any(sign in caption.text() for sign in (" +", " -", "locked")), 20)
    said = caption.text()
    if picture:
        yield from desk.screenshot(picture)
    yield from desk.xdotool("mouseup", 1)
    yield from desk.idle()
    return said


def open_orders(desk, name):
    yield from desk.click("new_day")
    yield from desk.choose_file(desk.folder / name)
    yield from desk.until(lambda: desk.find("retailers").currentText().startswith(name.split("/")[-1]), 20)
    yield from desk.idle()


def follow(desk, text, page=None):
    """Clicks the last link with this text on a page, or else under Messages."""
    page = page or desk.find("messages")
    page.moveCursor(page.textCursor().MoveOperation.End)
    assert page.find(text, page.document().FindFlag.FindBackward), page.toPlainText()
    yield from desk.click(page.viewport(), page.cursorRect().center() - QPoint(5, 0))


def answer(desk, name):
    yield from desk.until(lambda: isinstance(QApplication.activeModalWidget(), QMessageBox), 20)
    box = QApplication.activeModalWidget()
    yield from desk.click(box.findChild(QPushButton, name) or box.button(QMessageBox.StandardButton.Cancel))
    yield from desk.idle()


def three_mornings(desk):
    yield from desk.open_dock()
    monday, locked = yield from _monday(desk)
    tuesday = yield from _tuesday(desk, monday, locked)
    yield from _move_the_folder(desk)
    wednesday = yield from _wednesday(desk, tuesday, locked)
    size = desk.dock.minimumSizeHint()
    assert size.width() <= 480 and size.height() <= 650
    return {"monday": monday, "tuesday": tuesday, "wednesday": wednesday, "locked": locked}


def _monday(desk):
    bench = desk.dock.workbench
    yield from open_orders(desk, "depot/mon.xlsx")
    yield from desk.pause(0.3)
    extent = desk.canvas.extent()
    yield from desk.click("pick_depot")
    yield from desk.click(desk.canvas.viewport(), QPoint(90, 90))
    assert desk.canvas.extent() == extent and desk.find("depot_text").text().startswith("11")
    yield from desk.enter("depot_text", "117.02, 36.665")
    yield from desk.enter("capacity", 300)
    yield from desk.choose("demand_field", "boxes_today")
    # The wheel scrolls, and does no more.
    values = bench.form.values()
    for name in ("demand_field", "capacity"):
        yield from desk.click(name, button=5)
    assert bench.form.values() == values and values["id_field"] == "Customer No"
    bench.form.put({"effort": "quick"})
    yield from desk.press("plan")
    planned = routes(desk)
    assert "30 of 31 served" in desk.find("headline").text().replace("\xa0", " ")
    yield from desk.click("show_messages")
    assert "leave out unloading" in desk.find("messages").toPlainText()

    yield from desk.page("routes")
    first, second, locked = cells(desk, "routes_table", "Route")[:3]
    yield from desk.click_row("routes_table", 0)
    assert cells(desk, "stops_table", "Name") == [f"Shop {int(key)}" for key in planned[first]]
    assert cells(desk, "stops_table", "Address") == [f"{int(key)} <b>Canal</b> Street" for key in planned[first]]
    said = yield from drag(desk, 2, "stops_table", 0)
    one, two, three, *rest = planned[first]
    assert routes(desk) == {**planned, first: [three, one, two, *rest]}
    assert f"by {said.split()[-1]}." in desk.find("news").text()
    yield from drag(desk, 1, "routes_table", 1, "dragging.png")
    moved = routes(desk)
    assert moved[first] == [three, two, *rest] and [key for key in moved[second] if key != one] == planned[second]
    assert one in moved[second] and "no coordinates" in desk.find("warnings").text()
    yield from desk.click_row("routes_table", 2)
    yield from desk.press("lock_routes")

    # Whatever would take the edits away can be undone, or asks.
    yield from desk.press("plan")
    assert routes(desk) != moved and first in desk.find("news").text()
    yield from desk.press("undo_step")
    assert (routes(desk), bench.state.plan.locked) == (moved, (locked,))
    bench.form.put({"route_field": "van"})
    yield from desk.page("compare")
    yield from desk.press("price_today")
    assert set(routes(desk)) == {"A", "B"} and "break a limit: 2" in desk.find("headline").text()
    yield from desk.press("undo_step")
    yield from desk.click("load_sample")
    yield from answer(desk, "cancel")
    assert (routes(desk), bench.state.plan.locked, bench.form.values()["capacity"]) == (moved, (locked,), 300)
    yield from export(desk, "monday.gpkg")
    return moved, locked


def _tuesday(desk, monday, locked):
    bench = desk.dock.workbench
    values, depot = bench.form.values(), bench.form.choices.spot
    yield from open_orders(desk, "depot/tue.xlsx")
    yield from desk.click("keep_drivers")
    yield from desk.press("plan")
    tuesday = routes(desk)
    assert (bench.form.values(), bench.form.choices.spot, bench.state.plan.locked) == (values, depot, (locked,))
    assert desk.find("day_changes").text() == "Since mon.xlsx: 2 new, 3 gone, 1 moved."
    assert not desk.project.mapLayersByName("mon.xlsx")
    yield from desk.screenshot("tuesday.png")

    yield from desk.click("show_earlier")
    yield from desk.page("routes")
    yield from desk.click_row("routes_table", 0)
    assert cells(desk, "stops_table", "Id") == monday[cells(desk, "routes_table", "Route")[0]]
    shown = [layer.name() for layer in desk.canvas.layers()]
    assert "Yesterday's routes" in shown and "Routes" not in shown
    yield from desk.page("orders")
    yield from desk.click("show_earlier")
    yield from desk.click("day_details")
    yield from desk.screenshot("messages.png")
    yield from follow(desk, "Shop 41")
    (stop,) = (each for each in desk.layer("stops").getFeatures() if each["id"] == "00041")
    place = desk.canvas.mapSettings().layerToMapCoordinates(desk.layer("stops"), stop.geometry().asPoint())
    assert desk.canvas.center().distance(place) < 1 and desk.project.crs().authid() == "EPSG:32650"
    yield from desk.page("routes")
    yield from desk.enter("find_shop", "OP 41")
    assert cells(desk, "stops_table", "Id") == ["00041"] and cells(desk, "stops_table", "Route") == [stop["route"]]
    yield from export(desk, "tuesday.gpkg")
    return tuesday


def _move_the_folder(desk):
    assert desk.project.write(str(desk.folder / "depot/depot.qgz"))
    desk.project.clear()
    shutil.move(desk.folder / "depot", desk.folder / "moved")
    assert desk.project.read(str(desk.folder / "moved/depot.qgz"))
    yield from desk.idle()
    copy = desk.find("retailers").currentLayer()
    assert copy.customProperty("barrier_routes/copy_of") == str(desk.folder / "moved/tue.xlsx")


def _wednesday(desk, tuesday, locked):
    assert routes(desk) == tuesday
    yield from open_orders(desk, "moved/wed.csv")
    yield from desk.press("undo_step")
    assert desk.find("retailers").currentText() == "tue.xlsx" and not desk.dock.workbench.state.outdated()
    yield from open_orders(desk, "moved/wed.csv")
    yield from desk.press("plan")
    assert desk.find("keep_drivers").isChecked() and "0 new, 0 gone, 0 moved" in desk.find("day_changes").text()
    # The locked route is too heavy today.
    assert "break a limit: 1" in desk.find("headline").text()
    yield from desk.click("show_messages")
    yield from follow(desk, locked)
    assert desk.find("routes_table").selected() == [locked] and desk.find("stops_table").isVisible()
    yield from desk.screenshot("overloaded.png")
    yield from export(desk, "wednesday.gpkg")
    assert "more than the capacity" in desk.find("warnings").text()
    assert QgsVectorLayer(f"{desk.folder / 'wednesday.gpkg'}|layername=routes").featureCount() == len(routes(desk))
    yield from desk.click("help")
    pages = desk.find("manual").findChild(QTextBrowser)
    assert pages.toPlainText().startswith("Tutorial")
    yield from desk.click(desk.find("manual_contents"))
    yield from follow(desk, "The dock", pages)
    assert pages.toPlainText().startswith("The dock")
    return routes(desk)
