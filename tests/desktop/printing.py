"""A planner prints the day's papers. This runs inside QGIS."""

import runpy
from pathlib import Path

from qgis.PyQt.QtCore import QPoint
from qgis.PyQt.QtWidgets import QApplication, QFileDialog

planned_town = runpy.run_path(str(Path(__file__).with_name("scenarios.py")))["planned_town"]


def export(desk, name, kind=None):
    """Exports, and returns the folder and the kind of file that the dialog opened at."""
    yield from desk.click("export")
    yield from desk.until(lambda: isinstance(QApplication.activeModalWidget(), QFileDialog), 20)
    dialog = QApplication.activeModalWidget()
    offered = dialog.directory().path(), dialog.selectedNameFilter()
    if kind:
        dialog.selectNameFilter(kind)
    yield from desk.choose_file(name)
    yield from desk.until(lambda: Path(name).name.replace(".shp", "_*.shp") in desk.find("news").text(), 60)
    return offered


def pages_and_a_wall_map(desk):
    yield from planned_town(desk)
    yield from desk.page(0)
    yield from desk.unfold("title")
    yield from desk.click("choose_columns")
    yield from desk.click_menu("column_left")
    # Straight from the box to the button: a title is no change to the plan.
    yield from desk.click("title", QPoint(20, 10))
    yield from desk.keys(*"North")
    yield from desk.screenshot("printing.png")
    yield from export(desk, desk.folder / "papers" / "drivers.pdf")
    second = yield from export(desk, "wall", "Wall map (*.pdf)")
    third = yield from export(desk, "again")
    return second, third
