"""Installing and removing numba, from folders of made-up wheels, and planning while the search compiles."""

import os
import socket
import sys
import threading
import time
import zipfile

import numpy as np
import pytest
from barrier_routes.solver.numba_loader import NumbaLoader
from barrier_routes.solver.search import machine
from barrier_routes.ui.fast_search import compiler
from barrier_routes.ui.fast_search.folder import FOLDER, NumbaFolder
from dispatcher import SHOPS
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QComboBox, QMessageBox

WORKING = "njit = lambda function: function"


def wheels(folder, numba):
    """A folder from which pip can take a numba with this code, and a numpy that must never be unpacked."""
    folder.mkdir()
    for name, version, code, needs in (
        ("numba", "0.60", numba, "Requires-Dist: llvmlite\nRequires-Dist: numpy\n"),
        ("llvmlite", "0.43", "", ""),
        ("numpy", np.__version__, "raise SystemExit('another numpy')", ""),
    ):
        with zipfile.ZipFile(folder / f"{name}-{version}-py3-none-any.whl", "w") as wheel:
            info = f"{name}-{version}.dist-info"
            wheel.writestr(f"{name}/__init__.py", code)
            wheel.writestr(f"{info}/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n{needs}")
            wheel.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n")
            wheel.writestr(f"{info}/RECORD", "")
    return folder


def until(condition):
    end = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < end
        QTest.qWait(10)


@pytest.fixture
def loader(monkeypatch):
    loader = NumbaLoader()
    for module in ("solver.search.machine", "ui.form.numba_note", "ui.fast_search.compiler"):
        monkeypatch.setattr(f"barrier_routes.{module}.NUMBA", loader)
    return loader


@pytest.fixture
def planner(idle_planner, loader, tmp_path, monkeypatch):
    """A planner with a profile, whose pip knows of no source but the one that the test gives."""
    for name in [name for name in os.environ if name.startswith("PIP_") or name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    FOLDER.open(tmp_path / "配置 one")
    idle_planner.open("mon.csv")
    idle_planner.type_depot("117, 36.65")
    idle_planner.bench.form.put({"demand_field": "boxes", "capacity": 20})
    yield idle_planner
    FOLDER.close()


def install(planner, source, answer="accept"):
    def reply():
        dialog = QApplication.activeModalWidget()
        dialog.findChild(QComboBox).setEditText(str(source))
        getattr(dialog, answer)()

    QTimer.singleShot(0, reply)
    planner.find("install_numba").click()
    until(lambda: not planner.bench.form.numba.installer.activity)
    return planner.find("numba_problem").text()


def test_numba_is_installed_without_numpy_found_again_and_removed(planner, loader, tmp_path, monkeypatch):
    monkeypatch.setattr(compiler, "_COMPILE", "")
    loader.start_over("missing")
    planner.bench.form.numba.refresh()
    assert not planner.find("install_numba").isHidden() and planner.find("remove_numba").isHidden()
    source, path = wheels(tmp_path / "wheels", WORKING), list(sys.path)
    assert install(planner, source, "reject") == "" and not FOLDER.home.exists()

    assert install(planner, source) == ""
    folder = FOLDER.in_use
    assert sys.path == [str(folder), *path]
    assert {each.name.split("-")[0] for each in folder.iterdir()} == {"numba", "llvmlite", "works"}
    assert planner.find("install_numba").isHidden() and not planner.find("remove_numba").isHidden()
    for version, found in ((np.__version__, folder), ("9.9", None)):
        monkeypatch.setattr(np, "__version__", version)
        (next_start := NumbaFolder()).open(FOLDER.home)
        assert next_start.in_use == found
        next_start.close()

    monkeypatch.setattr(QMessageBox, "question", lambda *_: QMessageBox.StandardButton.Yes)
    planner.press("remove_numba")
    assert not folder.exists() and sys.path == path and planner.find("remove_numba").isHidden()


@pytest.mark.parametrize(
    ("numba", "words"),
    [("raise KeyError('no LLVM')", "KeyError: 'no LLVM'"), ("import os; os.kill(os.getpid(), 9)", "it crashed")],
)
def test_a_numba_that_does_not_work_is_not_kept(planner, tmp_path, numba, words):
    assert words in install(planner, wheels(tmp_path / "wheels", numba))
    assert FOLDER.in_use is None and not list(FOLDER.home.iterdir())


def test_a_source_that_fails_is_explained(planner, tmp_path):
    assert "neither a folder nor an address" in install(planner, tmp_path / "nowhere")
    assert f"no numba for this Python and numpy {np.__version__}" in install(planner, tmp_path)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        assert "Check the internet connection" in install(planner, f"http://127.0.0.1:{deaf.getsockname()[1]}/simple")
    assert "Check the internet connection" in planner.find("news").text()
    planner.bench.form.numba.installer.start(str(tmp_path))
    planner.press("cancel_numba")
    assert planner.find("numba_problem").text() == "" and not list(FOLDER.home.iterdir())


def test_a_first_plan_does_not_wait_for_the_compiler(planner, loader, tmp_path, monkeypatch):
    code = f"while not os.path.exists({str(tmp_path)!r} + '/' + sys.argv[1]): time.sleep(0.02)"
    monkeypatch.setattr(compiler, "_COMPILE", code)
    waited = threading.Event()
    monkeypatch.setattr(loader, "engine", lambda *_: waited.set() or machine.PLAIN)
    for search, settings in (("plain", {}), ("general", {"days": 2})):
        waited.clear()
        planner.bench.form.put(settings)
        planner.press("plan")
        assert planner.bench.state.plan.routes and not waited.is_set()
        assert all("being compiled" in planner.find(name).text() for name in ("search_news", "numba_note"))
        (tmp_path / search).touch()
        until(lambda: "The fast search is ready" in planner.find("search_news").text())
        assert "being compiled" not in planner.find("search_news").text() and FOLDER.is_compiled(search)
        planner.press("plan")
        assert waited.is_set() and "fast search" not in planner.find("search_news").text()


def test_news_of_the_search_leaves_a_shop_without_a_delivery_in_sight(planner, monkeypatch):
    monkeypatch.setattr(compiler, "_COMPILE", "time.sleep(60)")
    planner.open("tue.csv", [*SHOPS, ("X1", "Nowhere", "", "", 1)])
    planner.dock.resize(360, 800)
    planner.press("plan")
    # Painting the dock lays it out.
    planner.dock.grab()
    warnings, search = planner.find("warnings"), planner.find("search_news")
    assert "X1 Nowhere" in warnings.text() and "being compiled" in search.text()
    assert warnings.y() < search.y() and "numba" not in planner.find("news").text()
    assert "X1 Nowhere" in "".join(warnings.shown) and warnings.parent().rect().contains(warnings.geometry())


def test_a_compiler_that_fails_leaves_the_plugin_working(planner, monkeypatch):
    monkeypatch.setattr(compiler, "_COMPILE", "sys.exit('LLVM ERROR: out of luck')")
    planner.press("plan")
    until(lambda: "out of luck" in planner.find("search_news").text())
    assert "out of luck" in planner.find("numba_note").text() and not planner.find("retry_numba").isHidden()
    planner.press("plan")
    assert planner.bench.state.plan.summary["numba"] is False
