"""The folder in the user's profile that holds the plugin's own numba, and the marks of what has been compiled."""

from __future__ import annotations

import contextlib
import importlib
import shutil
import sys
import sysconfig
import tempfile
import time
from pathlib import Path

import numpy as np

from ...solver.cache import digest
from ...solver.numba_loader import compilation_key

_WORKS = "works"
# A younger installation without its mark may be another QGIS's, still under way.
_ABANDONED_AFTER_S = 3600


class NumbaFolder:
    """The plugin's installations of numba. One counts only once it is marked, so a half-made one is never imported.

    `home` is None outside the plugin, where nothing is installed or compiled in the background.
    """

    def __init__(self) -> None:
        self.home: Path | None = None
        self.in_use: Path | None = None

    def open(self, home: Path) -> None:
        """Let Python find the installation that was made for this Python and numpy, if there is one."""
        self.home = home
        for folder in self._installations():
            with contextlib.suppress(OSError):
                if (folder / _WORKS).exists():
                    if folder.name.startswith(_made_for()):
                        self._use(folder)
                elif time.time() - folder.stat().st_mtime > _ABANDONED_AFTER_S:
                    shutil.rmtree(folder, ignore_errors=True)

    def close(self) -> None:
        self._use(None)
        self.home = None

    def begin(self) -> Path:
        """An empty folder to install into. Each has a new name, since Windows keeps a loaded library's files."""
        if self.home is not None:
            self.home.mkdir(parents=True, exist_ok=True)
        return Path(tempfile.mkdtemp(prefix=_made_for(), dir=self.home))

    def accept(self, folder: Path) -> None:
        (folder / _WORKS).touch()
        self._use(folder)

    def remove(self) -> None:
        """Delete every installation. Files that Windows holds on to are deleted at a later start."""
        for folder in self._installations():
            (folder / _WORKS).unlink(missing_ok=True)
            shutil.rmtree(folder, ignore_errors=True)
        self._use(None)

    def is_compiled(self, search: str) -> bool:
        """Whether numba's cache holds this search, as far as is known."""
        try:
            return self.home is None or (self.home / f"{search}.compiled").read_text() == compilation_key()
        except (OSError, ValueError):
            return False

    def mark_compiled(self, search: str) -> None:
        if self.home is not None:
            with contextlib.suppress(OSError):
                self.home.mkdir(parents=True, exist_ok=True)
                (self.home / f"{search}.compiled").write_text(compilation_key())

    def _installations(self) -> list[Path]:
        return [] if self.home is None else sorted(self.home.glob("numba-*"))

    def _use(self, folder: Path | None) -> None:
        sys.path[:] = [each for each in sys.path if each != str(self.in_use)]
        self.in_use = folder
        if folder is not None:
            # In front, where it hides a numba that is too old. It holds no numpy.
            sys.path.insert(0, str(folder))
        importlib.invalidate_caches()


def _made_for() -> str:
    """The start of an installation's name. Several versions of QGIS may share one profile."""
    return f"numba-{digest(sys.implementation.cache_tag, sysconfig.get_platform(), np.__version__)[:8]}-"


FOLDER = NumbaFolder()
