"""Fetches numba with pip, unpacks it into the profile, and tries it, before QGIS gets to see it."""

from __future__ import annotations

import importlib.util
import re
import shutil
import sysconfig
from functools import partial
from pathlib import Path
from typing import Callable
from urllib.parse import quote

import numpy as np
from qgis.core import QgsNetworkAccessManager
from qgis.PyQt.QtCore import QObject, pyqtSignal
from qgis.PyQt.QtNetwork import QNetworkProxy

from ...solver.language import tr
from ...solver.numba_loader import OLDEST_NUMBA
from .child import ChildPython
from .folder import FOLDER

_PIP = "import runpy; runpy.run_module('pip', run_name='__main__', alter_sys=True)"
_PIP_OPTIONS = ("--no-input", "--disable-pip-version-check", "--no-cache-dir", "--only-binary=:all:")
_TRIAL = "import numba, numpy; sys.exit(int(numba.njit(lambda row: row[1] + 1)(numpy.arange(2))) - 2)"
_NO_CONNECTION = re.compile(r"Retrying \(Retry|ConnectionError|ProxyError|SSLError|timed out|Could not fetch URL")


class Installer(QObject):
    """One installation at a time. `activity` says what it is doing, and `problem` why the last one failed."""

    changed = pyqtSignal()
    installed = pyqtSignal()
    failed = pyqtSignal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.activity = self.problem = ""
        self._child, self._folder = ChildPython(self), Path()

    def start(self, source: str) -> None:
        """Install from a package index's address or a folder of wheels; if `source` is empty, from pip's own."""
        is_address = source.lower().startswith(("https://", "http://"))
        if source and not is_address and not Path(source).is_dir():
            self._end(tr("“{source}” is neither a folder nor an address that begins with https://.", source=source))
            return
        if importlib.util.find_spec("pip") is None and not _spare_pip():
            self._end(tr("The Python of QGIS has no pip. Install the package python3-pip, and try again."))
            return
        try:
            self._folder = FOLDER.begin()
        except OSError as error:
            self._end(_cannot_write(error))
            return
        where = ["--index-url", source] if is_address else ["--no-index", "--find-links", Path(source).absolute()]
        # Naming QGIS's numpy makes pip choose a numba that fits it. That numpy is downloaded, but never unpacked.
        wanted = ["numba>={}.{}".format(*OLDEST_NUMBA), f"numpy=={np.__version__}"]
        words = ["download", *_PIP_OPTIONS, "--retries=1", "--timeout=20", "--dest", self._folder / "wheels"]
        self._step(tr("Downloading numba…"), _PIP, [*words, *(where if source else ()), *wanted], self._unpack)

    def cancel(self) -> None:
        self._child.stop()
        self._end("")

    def _unpack(self) -> None:
        wheels = [each for name in ("numba", "llvmlite") for each in self._folder.glob(f"wheels/{name}-*.whl")]
        words = ["install", *_PIP_OPTIONS, "--no-index", "--no-deps", "--no-user", "--target", self._folder, *wheels]
        self._step(tr("Unpacking numba…"), _PIP, words, self._try)

    def _try(self) -> None:
        shutil.rmtree(self._folder / "wheels", ignore_errors=True)
        self._step(tr("Trying numba…"), _TRIAL, [], self._accept)

    def _accept(self) -> None:
        try:
            FOLDER.accept(self._folder)
        except OSError as error:
            self._end(_cannot_write(error))
            return
        self.activity = ""
        self.installed.emit()
        self.changed.emit()

    def _step(self, activity: str, code: str, arguments: list, then: Callable[[], None]) -> None:
        self.activity, self.problem = activity, ""
        self.changed.emit()
        path = _spare_pip() if code == _PIP else [self._folder]
        self._child.run(code, arguments, partial(self._stepped, code, then), path, _proxy())

    def _stepped(self, code: str, then: Callable[[], None], reason: str) -> None:
        if not reason:
            then()
        elif code == _TRIAL:
            self._end(tr("It does not work on this computer ({reason}).", reason=reason[:200]))
        else:
            self._end(_explained(self._child.output, reason))

    def _end(self, problem: str) -> None:
        if self.activity:
            shutil.rmtree(self._folder, ignore_errors=True)
        self.activity, self.problem = "", problem and tr("numba was not installed.") + f" {problem}"
        self.changed.emit()
        if problem:
            self.failed.emit(self.problem)


def _explained(output: str, reason: str) -> str:
    """What pip's failure means to a planner."""
    if "No space left" in output:
        return tr("The disk is full. It needs about 350 MB.")
    if _NO_CONNECTION.search(output):
        return tr(
            "The download failed. Check the internet connection and the proxy in the options of QGIS, "
            "or choose another source, and try again."
        )
    if "No matching distribution" in output or "ResolutionImpossible" in output:
        return tr(
            "The source has no numba for this Python and numpy {version}. Choose another source.",
            version=np.__version__,
        )
    return tr("The cause: {reason}. The Log Messages panel has more.", reason=reason[:200].rstrip("."))


def _cannot_write(error: OSError) -> str:
    return tr("The folder {folder} cannot be written to ({reason}).", folder=FOLDER.home, reason=error.strerror)


def _spare_pip() -> list[Path]:
    """Where pip is not installed, the copy that Python keeps for new environments. It runs from its wheel."""
    if importlib.util.find_spec("pip") is not None:
        return []
    folders = Path(sysconfig.get_path("stdlib"), "ensurepip", "_bundled"), Path("/usr/share/python-wheels")
    return [wheel for folder in folders for wheel in folder.glob("pip-*.whl")][:1]


def _proxy() -> dict[str, str]:
    """The proxy in QGIS's options, as variables for pip. Without one, pip follows the system's."""
    proxy = QgsNetworkAccessManager.instance().fallbackProxy()
    if proxy.type() not in (QNetworkProxy.ProxyType.HttpProxy, QNetworkProxy.ProxyType.HttpCachingProxy):
        return {}
    user = f"{quote(proxy.user(), safe='')}:{quote(proxy.password(), safe='')}@" if proxy.user() else ""
    return dict.fromkeys(("http_proxy", "https_proxy"), f"http://{user}{proxy.hostName()}:{proxy.port()}")
