"""A planner installs numba, plans while it compiles, and removes it again. This runs inside QGIS."""

import sys
import time

from qgis.PyQt.QtCore import QObject
from qgis.PyQt.QtWidgets import QApplication, QMessageBox

_LONGEST_S = 600


def measure(desk):
    yield from desk.open_dock()
    bench, marks = desk.dock.workbench, []
    numba = bench.form.numba

    def plan(is_compiled):
        yield from desk.click("plan")
        yield from desk.until(lambda: not bench.is_busy, _LONGEST_S)
        assert bench.state.plan.summary["numba"] is is_compiled

    def timed(step, work):
        started = time.monotonic()
        yield from work
        marks.append((step, time.monotonic() - started))

    def compiled():
        yield from desk.until(lambda: not numba.compiler.is_compiling, _LONGEST_S)
        assert "The fast search is ready" in desk.find("search_news").text()

    def dialog_of(button):
        yield from desk.page("orders")
        yield from desk.click(button)
        yield from desk.until(QApplication.activeModalWidget)
        return QApplication.activeModalWidget()

    yield from _small_town(desk)
    dialog = yield from dialog_of("install_numba")
    yield from desk.screenshot("asking.png")
    yield from desk.click(dialog.findChild(QObject, "confirm_numba"))
    yield from timed("Download, unpack and try", desk.until(lambda: not numba.installer.activity, _LONGEST_S))
    assert not numba.installer.problem, numba.installer.problem
    for search, settings in (("search", {}), ("fleet's search", {"days": 2})):
        bench.form.put(settings)
        yield from desk.idle()
        yield from timed(f"A plan without the {search}", plan(False))
        assert "being compiled" in desk.find("search_news").text()
        yield from desk.screenshot("compiling.png")
        yield from timed("The rest of its compilation", compiled())
        yield from timed("The first plan with it", plan(True))
    assert str(desk.folder) in sys.modules["numba"].__file__ and str(desk.folder) not in sys.modules["numpy"].__file__

    dialog = yield from dialog_of("remove_numba")
    yield from desk.click(dialog.button(QMessageBox.StandardButton.Yes))
    yield from desk.until(desk.find("install_numba").isVisible)
    assert not list(desk.folder.rglob("llvmlite"))
    yield from plan(False)
    return marks


def _small_town(desk):
    """Opens sixty synthetic shops, so that the times are those of numba."""
    rows = (f"{k},{117 + k * 37 % 61 / 2000},{36.6 + k * 23 % 59 / 2000}" for k in range(60))
    (desk.folder / "shops.csv").write_text("\n".join(["id,lon,lat", *rows]))
    yield from desk.click("new_day")
    yield from desk.choose_file(desk.folder / "shops.csv")
    yield from desk.until(lambda: desk.dock.workbench.form.choices.layer("retailers"))
    yield from desk.idle()
    desk.find("depot_text").setText("117.01, 36.61")
    desk.dock.workbench.form.put({"capacity": 15})
