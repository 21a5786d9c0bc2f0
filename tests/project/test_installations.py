"""What happens where a library is missing or too old."""

import subprocess
import sys
import warnings

import barrier_routes
import pytest
from barrier_routes import libraries
from barrier_routes.solver.engine import PLAIN
from barrier_routes.solver.numba_loader import NumbaLoader
from barrier_routes.solver.progress import Progress


@pytest.mark.parametrize(
    ("platform", "release", "advice"),
    [
        ("linux", "ID=linuxmint\nID_LIKE=ubuntu", "sudo apt install python3-scipy python3-shapely"),
        ("linux", "ID=fedora", "sudo dnf install python3-scipy python3-shapely"),
        ("linux", "ID=manjaro\nID_LIKE=arch", "sudo pacman -S python-scipy python-shapely"),
        ("linux", "ID=other", "pip install --user scipy shapely"),
        ("win32", "", "OSGeo4W Setup"),
        ("darwin", "", "qgis.org"),
    ],
)
def test_the_advice_fits_the_system(platform, release, advice, monkeypatch, tmp_path):
    assert libraries.missing_libraries("en") == ""
    (tmp_path / "release").write_text(release)
    with monkeypatch.context() as patch:
        patch.setattr(libraries, "_OS_RELEASE", tmp_path / "release")
        patch.setattr(sys, "platform", platform)
        patch.setattr(sys, "prefix", str(tmp_path))
        for name in ("scipy.spatial", "shapely.geometry"):
            patch.setitem(sys.modules, name, None)
        english, chinese = libraries.missing_libraries("en"), libraries.missing_libraries("zh_CN")
    assert "needs scipy, shapely" in english and advice in english
    assert "需要" in chinese and advice in chinese


def test_the_command_gives_one_message_and_no_traceback():
    code = "import sys; sys.modules['scipy'] = None; from barrier_routes.cli.main import main; main()"
    ended = subprocess.run([sys.executable, "-c", code, "plan"], capture_output=True, text=True)
    assert (ended.returncode, ended.stderr.count("\n")) == (2, 1) and "scipy" in ended.stderr


def test_the_plugin_loads_and_says_what_is_missing(qgis_iface, monkeypatch):
    from qgis.gui import QgsMessageBar

    bar, menu = QgsMessageBar(), []
    monkeypatch.setitem(sys.modules, "shapely.geometry", None)
    monkeypatch.setattr(qgis_iface, "messageBar", lambda: bar)
    monkeypatch.setattr(qgis_iface, "addPluginToVectorMenu", lambda _, action: menu.append(action), raising=False)
    monkeypatch.setattr(qgis_iface, "removePluginVectorMenu", lambda _, action: menu.remove(action), raising=False)
    plugin = barrier_routes.classFactory(qgis_iface)
    plugin.initGui()
    assert ["needs shapely" in item.text() for item in bar.items()] == [True] and len(menu) == 1
    plugin.unload()
    assert not menu


def test_too_old_a_numba_is_not_even_imported(tmp_path, monkeypatch):
    (tmp_path / "numba.py").write_text("raise SystemExit")
    (tmp_path / "numba-0.50.1.dist-info").mkdir()
    (tmp_path / "numba-0.50.1.dist-info/METADATA").write_text("Name: numba\nVersion: 0.50.1\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "numba", raising=False)
    loader = NumbaLoader()
    assert (loader.engine(print, Progress()), loader.status(), loader.failure) == (PLAIN, "old", "")


@pytest.mark.parametrize("category", [DeprecationWarning, PendingDeprecationWarning, FutureWarning])
def test_a_deprecation_in_our_own_code_fails_a_test(category):
    with pytest.raises(category):
        warnings.warn_explicit("old", category, "api.py", 1, module="barrier_routes.solver.api")
