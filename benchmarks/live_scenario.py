"""Runs inside QGIS. A time runs from the change until the regions' layer holds the new regions."""

import time
from statistics import median

from qgis.core import QgsApplication, QgsFeature, QgsGeometry, QgsPointXY, QgsVectorLayer
from qgis.PyQt.QtCore import QTimer


def measure(desk, path, on_roads):
    names = ("roads" if on_roads else "crossings", "barriers", "retailers")
    layers = {name: desk.project.addMapLayer(QgsVectorLayer(f"{path}|layername={name}", name)) for name in names}
    yield from desk.open_dock()
    bench, box = desk.dock.workbench, layers["retailers"].extent()
    spot = [box.center().x(), box.center().y(), layers["retailers"].crs().toWkt()]
    chosen = {name: layer.id() for name, layer in layers.items()}
    bench.form.choices.put({**chosen, "barriers": [chosen["barriers"]], "spot": spot})
    bench.form.put({"capacity": 100 if on_roads else 5000})
    desk.canvas.setExtent(box)
    yield from desk.pause(2)

    beats, heart = [time.monotonic()], QTimer()
    heart.timeout.connect(lambda: beats.append(time.monotonic()))
    heart.start(10)

    def timed(change):
        yield from desk.until(lambda: not desk.canvas.isDrawing())
        started = time.monotonic()
        change()
        yield from desk.until(lambda: not bench.is_busy and not QgsApplication.taskManager().countActiveTasks())
        seconds = time.monotonic() - started
        yield from desk.pause(0.5)
        return seconds

    yield from desk.press("divide")
    thresholds, edits, cancels = [], [], []

    def setting(name, value):
        return timed(lambda: desk.find(name).setValue(value))

    for name, values in {"max_area": (10, 5), "max_retailers": (2000, 1500), "max_detour": (400, 250)}.items():
        usual = desk.find(name).value()
        for value in values:
            thresholds.append((yield from setting(name, value)))
        yield from setting(name, usual)
    # The hardest case: a new w̄ redoes the closing, and then many splits.
    yield from setting("max_area", 5)
    compound = yield from setting("max_detour", 500)
    for name, usual in (("max_detour", 300), ("max_area", 30)):
        yield from setting(name, usual)
    barriers = layers["barriers"]
    barriers.startEditing()
    for share in (0.3, 0.45, 0.6):
        line = QgsFeature(barriers.fields())
        x = box.xMinimum() + share * box.width()
        line.setGeometry(QgsGeometry.fromPolylineXY([QgsPointXY(x, box.yMinimum()), QgsPointXY(x, box.yMaximum())]))
        line["w_m"] = 5000
        edits.append((yield from timed(lambda line=line: barriers.addFeature(line))))
    edits.append((yield from timed(barriers.rollBack)))
    # Found beforehand: a search of the widgets, beside a busy worker, would be a stall of the benchmark's own.
    plan, cancel = desk.find("plan"), desk.find("cancel")
    for wait in (0.3, 1.5, 3):
        plan.click()
        yield from desk.pause(wait)
        cancels.append((yield from timed(cancel.click)))
        # numba goes on compiling after Cancel.
        yield from desk.pause(4)
    if not on_roads:
        plan.click()
        yield from desk.idle()
        yield from desk.pause(2)
    return {
        "threshold": (median(thresholds), max(thresholds)),
        "compound": compound,
        "edit": (median(edits), max(edits)),
        "stall": max(after - before for before, after in zip(beats, beats[1:])),
        "cancel": max(cancels),
    }
