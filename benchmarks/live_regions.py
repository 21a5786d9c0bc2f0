"""Runs inside QGIS: how fast the counts follow the pointer, and a join or a split reaches the map."""

import time

import numpy as np
from qgis.core import QgsApplication, QgsPointXY
from qgis.PyQt.QtCore import QEvent, QPointF, Qt
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtWidgets import QAction, QApplication
from region_scenarios import counts_shown, entries, heart, load, open_menu, sizes, tags


def clocks():
    """The wall's seconds, and the processor's in all threads, which a busy machine inflates less."""
    return np.array([time.monotonic(), time.process_time()])


def measure(desk, path):
    yield from load(desk, path, None, ("crossings", "barriers", "retailers"), capacity=5000)
    bench, view = desk.dock.workbench, desk.canvas.viewport()

    def send(kind, x, y, button=Qt.MouseButton.NoButton):
        """An event straight to the canvas, so that the time is the product's and not the X server's."""
        at = desk.canvas.getCoordinateTransform().transform(QgsPointXY(x, y))
        event = QMouseEvent(kind, QPointF(at.x(), at.y()), button, button, Qt.KeyboardModifier.NoModifier)
        QApplication.sendEvent(view, event)

    def at_rest():
        yield from desk.until(lambda: not desk.canvas.isDrawing())
        yield from desk.pause(0.3)

    def followed(x, y):
        """From a move of the pointer until new counts are painted."""
        before, started = tags(desk), clocks()
        send(QEvent.Type.MouseMove, x, y)
        yield from desk.until(lambda: tags(desk) != before and counts_shown(desk), 10)
        desk.canvas.repaint()
        seconds = clocks() - started
        yield from desk.pause(0.1)
        return seconds

    def decided(act, more):
        """From the last click until the regions' layer holds the new regions."""
        count, started = len(bench.state.regions), clocks()
        act()
        yield from desk.until(lambda: len(bench.state.regions) == count + more, 20)
        seconds = clocks() - started
        yield from desk.until(lambda: not bench.is_busy and not QgsApplication.taskManager().countActiveTasks())
        yield from at_rest()
        return seconds

    # A barrier from one corner, swept across the whole city.
    box, follows, joins, splits = desk.layer("regions").extent(), [], [], []
    yield from desk.click("draw_barrier")
    yield from desk.idle()
    yield from desk.click_map(box.xMinimum() + 0.05 * box.width(), box.yMinimum() + 0.1 * box.height())
    yield from at_rest()
    for step in range(20):
        x, y = box.xMinimum() + 0.95 * box.width(), box.yMinimum() + (0.3 + 0.03 * step) * box.height()
        follows.append((yield from followed(x, y)))
    yield from desk.click("inspect_line")

    for turn in range(5):
        now = sizes(desk)
        yield from open_menu(desk, *heart(desk, sorted(now, key=now.get)[-1 - turn]))
        menu = QApplication.activePopupWidget()
        action = menu.findChild(QAction, next(key for key in entries() if key.startswith(("join_", "remove_"))))
        menu.hide()
        joins.append((yield from decided(action.trigger, -1)))
    for turn in range(4):
        now, extent = sizes(desk), desk.canvas.extent()
        x, y = heart(desk, max(now, key=now.get))
        yield from open_menu(desk, x, y)
        yield from desk.click_menu("begin_draw" if turn % 2 else "begin_choose")
        yield from desk.idle()
        yield from at_rest()
        if turn % 2:
            yield from desk.click_map(x, y)
            x += 30 * desk.canvas.mapUnitsPerPixel()
        for step in range(5):
            follows.append((yield from followed(x, y + 9 * step * desk.canvas.mapUnitsPerPixel())))
        button = Qt.MouseButton.RightButton if turn % 2 else Qt.MouseButton.LeftButton
        splits.append((yield from decided(lambda x=x, y=y, b=button: send(QEvent.Type.MouseButtonRelease, x, y, b), 1)))
        desk.canvas.setExtent(extent)
        desk.canvas.refresh()
        yield from at_rest()
    times = {"counts": follows, "join": joins, "split": splits}
    return {
        name: np.transpose([np.median(each, axis=0), np.max(each, axis=0)]).tolist() for name, each in times.items()
    }
