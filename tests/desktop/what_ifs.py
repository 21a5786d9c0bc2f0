"""A planner tries two what-ifs, and prints them for a manager. This runs inside QGIS."""

import runpy
from pathlib import Path

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtWidgets import QApplication, QInputDialog

_SCENARIOS = runpy.run_path(str(Path(__file__).with_name("scenarios.py")))
EAST, NORTH = _SCENARIOS["EAST"], _SCENARIOS["NORTH"]


def keep(desk, name):
    yield from desk.click("keep_scenario")
    yield from desk.until(lambda: isinstance(QApplication.activeModalWidget(), QInputDialog), 20)
    QApplication.activeModalWidget().setTextValue(name)
    yield from desk.keys("Return", window=QApplication.activeModalWidget())
    yield from desk.until(lambda: name in desk.find("news").text(), 20)


def pick(desk, line):
    listed = desk.find("scenarios")
    yield from desk.reach(listed)
    yield from desk.click(listed.viewport(), listed.visualItemRect(listed.item(line)).center())


def print_comparison(desk):
    yield from desk.click("print_comparison")
    yield from desk.choose_file(desk.folder / "page.pdf")
    yield from desk.until(lambda: "page.pdf" in desk.find("news").text())


def everything(desk):
    bench, form = desk.dock.workbench, desk.dock.workbench.form
    drawn = [layer.featureCount() for layer in form.choices.barrier_layers()]
    layers = [
        [(each.attributes(), each.geometry().asWkt()) for each in desk.layer(name).getFeatures()]
        for name in ("regions", "borders", "routes", "stops", "route_depots")
    ]
    inputs = form.values(), form.choices.values(), form.vehicles.value(), desk.find("depot_text").text(), drawn
    return bench.state.plan, bench.state.outdated(), desk.find("headline").text(), inputs, layers


def three_scenarios(desk):
    layers = {name: QgsVectorLayer(str(desk.folder / f"{name}.gpkg"), name) for name in ("river", "shops")}
    desk.project.addMapLayers(list(layers.values()))
    yield from desk.open_dock()
    form = desk.dock.workbench.form
    form.choices.put({"retailers": layers["shops"].id(), "barriers": [layers["river"].id()]})
    form.put({"capacity": 30, "method": "paper"})
    desk.canvas.setExtent(layers["shops"].extent().buffered(900))
    yield from desk.enter("depot_text", f"{EAST + 2000}, {NORTH + 2000}")
    yield from desk.press("plan")
    yield from keep(desk, "As now")
    first = everything(desk)

    yield from desk.click("pick_depot")
    yield from desk.click_map(EAST + 300, NORTH + 3500)
    yield from desk.enter("capacity", 50)
    yield from desk.press("plan")
    yield from keep(desk, "New yard")
    yield from desk.click("draw_barrier")
    for y, button in ((-600, 1), (4600, 1), (4600, 3)):
        yield from desk.click_map(EAST + 2600, NORTH + y, button)
    yield from desk.enter("max_detour", 500)
    yield from desk.press("plan")
    yield from keep(desk, "Bridge closed")
    third = everything(desk)

    yield from _SCENARIOS["save_and_reopen"](desk)
    assert everything(desk) == third != first
    yield from pick(desk, 0)
    yield from desk.screenshot("compare.png")
    assert desk.layer("routes") not in desk.canvas.layers() and everything(desk) == third
    yield from desk.press("work_on_scenario")
    assert everything(desk) == first and desk.layer("routes") in desk.canvas.layers()
    yield from print_comparison(desk)
    yield from desk.press("undo_edit")
    assert everything(desk) == third

    # A fourth plan, made on another tab, is in sight when Compare is opened.
    yield from desk.enter("capacity", 40)
    yield from desk.press("plan")
    table = desk.find("compare_table")
    yield from desk.reach(table)
    yield from desk.until(lambda: table.viewport().rect().contains(table.visualItemRect(table.item(0, 3))), 20)
    yield from desk.screenshot("fourth.png")
    return [each.plan.summary for each in desk.dock.workbench.state.scenarios]
