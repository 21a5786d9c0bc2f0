"""Compiles the kernels with numba, where it is installed and works."""

from __future__ import annotations

import contextlib
import importlib
import importlib.metadata
import importlib.util
import pkgutil
import re
import sys
import threading
import types
from pathlib import Path
from typing import Any, Callable

from . import kernels
from .cache import digest
from .engine import PLAIN, Engine
from .language import tr
from .progress import Progress

OLDEST_NUMBA = (0, 56)


class NumbaLoader:
    """Loads numba and compiles each search's kernels, once, on a thread of its own.

    `guard` names a file that exists while it loads: finding it at the start means that the last try crashed.
    """

    def __init__(self) -> None:
        self.guard: Path | None = None
        self._engine = PLAIN
        self._failure = self._until_restart = ""
        self._thread: threading.Thread | None = None
        self._lock = threading.Lock()
        self._rehearsed: set[Callable[[Engine], None]] = set()

    def status(self) -> str:
        """One of fast, missing, old, broken, crashed or replaced. Nothing is imported, so `fast` may prove `broken`."""
        if self._until_restart:
            return self._until_restart
        if self._failure:
            return "broken"
        if self._thread is None and self.guard is not None and self.guard.exists():
            return "crashed"
        try:
            is_there = importlib.util.find_spec("numba") is not None
        except (ImportError, ValueError):
            is_there = False
        if not is_there:
            return "missing"
        return "old" if _is_too_old() else "fast"

    @property
    def failure(self) -> str:
        return self._failure

    @property
    def is_loading(self) -> bool:
        return self._thread is not None and self._thread.is_alive()

    def has_loaded(self, rehearse: Callable[[Engine], None]) -> bool:
        return rehearse in self._rehearsed

    def give_up(self, failure: str) -> None:
        """Go without numba, which has failed in another process."""
        self._failure = failure

    def start_over(self, status_until_restart: str = "") -> None:
        """Forget what has failed, so that numba is tried again; or, given a status, stay at that and go without."""
        self._failure, self._until_restart, self._rehearsed = "", status_until_restart, set()
        self.drop_guard()

    def drop_guard(self) -> None:
        if self.guard is not None:
            with contextlib.suppress(OSError):
                self.guard.unlink()

    def shut_down(self) -> None:
        """Note an orderly end: quitting in the middle of loading is no crash."""
        if self._thread is not None:
            self.drop_guard()

    def engine(self, rehearse: Callable[[Engine], None], progress: Progress) -> Engine:
        """The compiled engine if `rehearse` runs on it. Another thread compiles, so the wait can be cancelled."""
        while rehearse not in self._rehearsed and self.status() == "fast":
            with self._lock:
                if self._thread is None or not (self.is_loading or rehearse in self._rehearsed):
                    self._thread = threading.Thread(target=self._load, args=(rehearse,), daemon=True)
                    self._thread.start()
            progress.report(0.0, tr("Loading the fast search; the first time takes longest"))
            self._thread.join(0.05)
        return self._engine if self.status() == "fast" else PLAIN

    def _load(self, rehearse: Callable[[Engine], None]) -> None:
        if self.guard is not None:
            with contextlib.suppress(OSError):
                self.guard.touch()
        try:
            engine = self._engine if self._engine.is_compiled else Engine(_compile())
            rehearse(engine)
            self._engine = engine
        except Exception as error:  # A numba that does not fit its numpy or LLVM fails in many ways.
            self._failure = f"{type(error).__name__}: {error}".splitlines()[0]
        self.drop_guard()
        self._rehearsed.add(rehearse)


def is_imported() -> bool:
    """Whether this process holds any part of a numba, even of one that failed to load."""
    return any(name.partition(".")[0] in ("numba", "llvmlite") for name in list(sys.modules))


def compilation_key() -> str:
    """A key that changes whenever numba would find nothing in its cache: with Python, numba or a kernel's file."""
    files = sorted(Path(str(kernels.__file__)).parent.rglob("*.py"))
    return digest(sys.version, _version(), [(str(file), file.stat().st_mtime) for file in files])


def _version() -> str:
    try:
        return importlib.metadata.version("numba") or ""
    except importlib.metadata.PackageNotFoundError:
        return ""


def _is_too_old() -> bool:
    """Whether the installed numba is known to lack what the kernels use. The macOS installers have 0.50."""
    numbers = tuple(map(int, re.findall(r"\d+", _version())[:2]))
    return len(numbers) == 2 and numbers < OLDEST_NUMBA


def _compile() -> dict[Any, Any]:
    """A compiled twin of every kernel function, in which calls go to the other twins."""
    numba = importlib.import_module("numba")
    found = pkgutil.walk_packages(kernels.__path__, f"{kernels.__name__}.")
    modules = [importlib.import_module(each.name) for each in found if not each.ispkg]
    # numba's cache notices a change to a function's own file only, not to those of the functions that it calls.
    sources = {module.__name__: Path(str(module.__file__)).read_bytes() for module in modules}
    versions = {
        package: digest(*(text for name, text in sources.items() if package.startswith(name.rpartition(".")[0])))[:8]
        for package in {str(module.__package__) for module in modules}
    }
    scopes = {module.__name__: dict(vars(module)) for module in modules}
    # Nothing is allocated, so counting references to the arrays would only cost time.
    options = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
    inner, entries = {}, {}
    for name, scope in scopes.items():
        for function in scope.values():
            if isinstance(function, types.FunctionType) and function.__module__ == name:
                twin = types.FunctionType(function.__code__, scope, function.__name__)
                twin.__qualname__ = f"{function.__name__}_{versions[scope['__package__']]}"
                # Most of the compiling is of the wrappers for calls from Python, which only the entries need.
                inner[function] = numba.njit(no_cpython_wrapper=True, forceinline=True, **options)(twin)
                try:
                    entries[function] = numba.njit(cache=True, **options)(twin)
                except RuntimeError:  # No folder that the cache could be written to.
                    entries[function] = numba.njit(**options)(twin)
    for scope in scopes.values():
        scope.update({name: inner[f] for name, f in scope.items() if isinstance(f, types.FunctionType) and f in inner})
    return entries


NUMBA = NumbaLoader()
