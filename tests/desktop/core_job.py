"""The job that the plugin exists for, and the room that the dock gives it. These run inside QGIS."""

from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsPointXY
from qgis.PyQt.QtCore import QPoint, QTimer
from qgis.PyQt.QtWidgets import QAction, QApplication, QLabel
from region_scenarios import heart, outline, point_at, sizes, whole_town
from scenarios import planned_town

THRESHOLDS = ("max_detour", "max_area", "max_retailers", "balance")


def is_whole_in_sight(widget):
    return widget.visibleRegion().boundingRect() == widget.rect()


def rows_in_sight(table):
    return min(table.viewport().height() // table.rowHeight(0), table.model().rowCount())


def room(desk):
    """What is in sight of a plan whose first route has twelve stops or more."""
    yield from desk.page("regions")
    boxes = [desk.find(name) for name in (*THRESHOLDS, "barriers", "draw_barrier", "reshape_barrier", "erase_barrier")]
    labels = [label for label in desk.dock.findChildren(QLabel) if label.buddy() in boxes]
    assert len(labels) == 4 and all(map(is_whole_in_sight, boxes + labels))
    assert all(label.width() >= label.sizeHint().width() for label in labels)
    assert rows_in_sight(desk.find("regions_table")) >= min(5, len(sizes(desk)))

    yield from desk.click("widen_routes")
    routes, stops = desk.find("routes_table"), desk.find("stops_table")
    longest = max(range(routes.model().rowCount()), key=lambda row: routes.record(row)["stops"])
    yield from desk.click_row("routes_table", longest)
    (left, top), (right, level) = ((at.x(), at.y()) for at in (each.mapToGlobal(QPoint()) for each in (routes, stops)))
    assert (
        left + routes.width() <= right and top == level > desk.canvas.mapToGlobal(desk.canvas.rect().bottomLeft()).y()
    )
    seen = rows_in_sight(routes), rows_in_sight(stops)
    assert min(seen) >= 12 and is_whole_in_sight(routes) and is_whole_in_sight(stops), seen
    assert (desk.window.width(), desk.window.height()) == (1366, 768)
    yield from desk.click("narrow_routes")
    size = desk.dock.minimumSizeHint()
    assert desk.dock.isAncestorOf(routes) and size.width() <= 480 and size.height() <= 650, size


def room_in_a_small_town(desk):
    desk.canvas.setRenderFlag(False)
    yield from planned_town(desk, capacity=12)
    yield from room(desk)


def porto(desk, depot):
    """The folder holds porto.osm.pbf."""
    desk.canvas.setRenderFlag(False)
    yield from desk.open_dock()
    yield from desk.click("import_osm")
    yield from desk.click_menu("import_shops")
    yield from desk.choose_file(desk.folder / "porto.osm.pbf")
    yield from desk.idle()
    yield from desk.page("regions")
    yield from desk.press("before_regions_divide")
    yield from whole_town(desk)
    # Clear of QGIS's message bar.
    desk.canvas.zoomByFactor(1.3)
    yield from _barrier(desk)
    # It takes both ā and n̄ to split a region.
    yield from desk.enter("max_retailers", 400)
    yield from desk.idle()
    assert "not split, as their area is under ā" in desk.find("news").text()
    for name, value in (("max_detour", 2000), ("max_area", 0.5), ("max_retailers", 250), ("balance", "40%")):
        before = sizes(desk)
        yield from desk.enter(name, value)
        yield from desk.idle()
        assert sizes(desk) != before and sum(sizes(desk).values()) == sum(before.values()), name

    # The empty tab leads to what is lacking.
    yield from desk.page("routes")
    yield from desk.click("before_routes_depot")
    to_map = QgsCoordinateTransform(QgsCoordinateReferenceSystem("EPSG:4326"), desk.project.crs(), desk.project)
    place = to_map.transform(QgsPointXY(*depot))
    yield from desk.click_map(place.x(), place.y())
    yield from desk.click("before_routes_capacity")
    assert desk.find("capacity").isVisible()
    yield from desk.enter("capacity", 60)
    yield from desk.choose("method", "Wang and Wu (2013)")
    yield from desk.press("plan")
    yield from room(desk)
    yield from desk.export(desk.folder / "out" / "routes.shp")
    yield from desk.until(lambda: "routes.shp" in desk.find("news").text())
    summary = desk.dock.workbench.state.plan.summary
    yield from _save_and_close(desk)
    return summary


def _barrier(desk):
    """Draws a barrier through the largest region, reshapes it, erases it, and takes that back."""
    first = sizes(desk)
    largest = max(first, key=first.get)
    (x, _), box = heart(desk, largest), outline(desk, largest).boundingBox()
    top, bottom, step = box.yMaximum(), box.yMinimum(), 40 * desk.canvas.mapUnitsPerPixel()
    yield from desk.press("draw_barrier")
    for y, button in ((bottom, 1), (top, 1), (top, 3)):
        yield from desk.click_map(x, y, button)
    yield from desk.idle()
    drawn = sizes(desk)
    assert len(drawn) > len(first)

    yield from desk.press("reshape_barrier")
    for place in ((x, top), (x + step, top)):
        # The tool finds a corner as the pointer comes near it.
        yield from point_at(desk, place[0] + step / 20, top)
        yield from desk.pause(0.3)
        yield from desk.click_map(*place)
    yield from desk.idle()
    reshaped = sizes(desk)
    (line,) = desk.project.mapLayersByName("Drawn barriers")[0].getFeatures()
    assert abs(line.geometry().asPolyline()[-1].x() - x - step) < step / 20 and reshaped != drawn

    yield from desk.click("erase_barrier")
    yield from desk.click_map(x + step / 2, (top + bottom) / 2)
    yield from desk.idle()
    assert sorted(sizes(desk).values()) == sorted(first.values())
    for button, expected in (("undo_edit", reshaped), ("undo_edit", drawn), ("redo_edit", reshaped)):
        yield from desk.press(button)
        assert sorted(sizes(desk).values()) == sorted(expected.values())


def _save_and_close(desk):
    """QGIS asks nothing, and all comes back."""
    before, path = sizes(desk), str(desk.folder / "porto.qgz")
    assert desk.project.write(path)
    yield from desk.idle()
    QTimer.singleShot(0, desk.window.findChild(QAction, "mActionCloseProject").trigger)
    yield from desk.until(lambda: QApplication.activeModalWidget() or not desk.project.count(), 20)
    assert QApplication.activeModalWidget() is None, QApplication.activeModalWidget().text()
    assert desk.project.read(path)
    yield from desk.press("divide")
    assert sizes(desk) == before and not desk.dock.workbench.state.outdated()
