"""Runs inside QGIS. A time runs from the mouse or key event until the dock has been painted with the answer."""

import time
from statistics import median

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QEvent, QPoint, QPointF, Qt
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtTest import QTest

_LEFT, _PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def measure(desk, on_roads):
    yield from desk.open_dock()
    yield from desk.press("load_sample")
    bench = desk.dock.workbench
    if on_roads:
        desk.find("roads").setLayer(desk.project.mapLayersByName("Roads")[0])
    bench.form.put({"method": "paper"})
    yield from desk.click("plan")
    yield from desk.until(lambda: bench.state.plan.routes and not bench.is_busy, 600)
    yield from desk.page("routes")
    routes, stops, search, caption = map(desk.find, ("routes_table", "stops_table", "find_shop", "drag_caption"))
    times = {name: [] for name in ("select", "search", "hover", "drop", "undo")}

    def timed(name, act, is_answered):
        yield from desk.until(
            lambda: not desk.canvas.isDrawing() and not QgsApplication.taskManager().countActiveTasks()
        )
        started, worked = time.monotonic(), time.process_time()
        act()
        yield from desk.until(is_answered, 30)
        desk.dock.repaint()
        times[name].append((time.monotonic() - started, time.process_time() - worked))
        yield from desk.pause(0.3)

    def middle(table, row):
        index = table.model().index(row, 1)
        table.scrollTo(index)
        return table.visualRect(index).center()

    def move_to(table, row):
        on_screen = table.viewport().mapToGlobal(middle(table, row) - QPoint(0, 3))
        place = QPointF(stops.viewport().mapFromGlobal(on_screen))
        event = QMouseEvent(QEvent.Type.MouseMove, place, Qt.MouseButton.NoButton, _LEFT, _PLAIN)
        QgsApplication.sendEvent(stops.viewport(), event)

    def drag(table, row):
        before = bench.state.plan
        QTest.mousePress(stops.viewport(), _LEFT, _PLAIN, middle(stops, 3))
        yield from desk.pause(0.3)
        yield from timed("hover", lambda: move_to(table, row), lambda: "cost" in caption.text())
        yield from timed(
            "drop", lambda: QTest.mouseRelease(stops.viewport(), _LEFT), lambda: bench.state.plan is not before
        )

    for row in range(10, 160, 50):
        place, name = middle(routes, row), routes.record(row)["route"]
        yield from timed(
            "select",
            lambda at=place: QTest.mouseClick(routes.viewport(), _LEFT, _PLAIN, at),
            lambda name=name: stops.route == name,
        )
        yield from drag(stops, 1)
        yield from drag(routes, row + 1)
        yield from timed("undo", desk.find("undo_edit").click, lambda: True)
        for key in str(1000 + row):
            yield from timed("search", lambda key=key: QTest.keyClicks(search, key), lambda: not stops.route)
        search.clear()
    # On a busy machine, the processor's time says more than the clock's. It includes any drawing of the map.
    clocks = {name: list(zip(*each)) for name, each in times.items()}
    return {name: (median(wall), max(wall), median(cpu)) for name, (wall, cpu) in clocks.items()}
