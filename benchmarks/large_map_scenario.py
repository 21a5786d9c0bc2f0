"""Runs inside QGIS. The time runs from choosing the roads until the plan is there; the memory is all of QGIS's."""

import resource
import time

from qgis.core import QgsVectorLayer


def measure(desk, roads, shops, capacity):
    uris = {"roads": roads, "retailers": f"file://{shops}?xField=lon&yField=lat&crs=EPSG:4326"}
    layers = {
        name: desk.project.addMapLayer(QgsVectorLayer(uris[name], name, provider))
        for name, provider in (("retailers", "delimitedtext"), ("roads", "ogr"))
    }
    # Drawing the province is QGIS's own work, with or without a plan.
    desk.project.layerTreeRoot().findLayer(layers["roads"]).setItemVisibilityChecked(False)
    yield from desk.open_dock()
    yield from desk.pause(2)
    bench, started = desk.dock.workbench, time.process_time()
    chosen = {name: layer.id() for name, layer in layers.items()}
    bench.form.choices.put({**chosen, "spot": [10, 50, layers["retailers"].crs().toWkt()]})
    bench.form.put({"capacity": capacity})
    yield from desk.click("plan")
    yield from desk.until(lambda: bench.state.plan.routes and not bench.is_busy, 600)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return {"cpu": time.process_time() - started, "megabytes": megabytes, "km": bench.state.plan.summary["km"]}
