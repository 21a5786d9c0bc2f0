"""Runs the kernels as they are, on lists, or compiled by numba, on arrays.

A kernel module keeps to what both do alike: integers below 2**63, 64-bit floats, `math.sqrt`, and
no allocation. That is why both give the same plan to the last digit.
"""

from __future__ import annotations

import contextlib
import functools
import importlib
import importlib.util
import threading
import types
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

import numpy as np

from .language import tr
from .memo import digest
from .progress import Progress

_KERNEL_MODULES = (
    "dice",
    "cluster.assign",
    "sequence.lin_kernighan",
    "improve.fleet",
    "improve.ruin",
    "improve.recreate",
    "improve.anneal",
)
_LARGEST_LIST_MATRIX = 400


@dataclass(frozen=True, eq=False)
class Engine:
    _compiled: dict[Any, Any] | None = None

    @property
    def is_compiled(self) -> bool:
        return self._compiled is not None

    def kernel(self, function: Callable[..., Any]) -> Callable[..., Any]:
        return function if self._compiled is None else self._compiled[function]

    def ints(self, values: Any) -> Any:
        return self._held(np.array(values, dtype=np.int64))

    def floats(self, values: Any) -> Any:
        return self._held(np.array(values, dtype=np.float64))

    def matrix(self, values: np.ndarray) -> Any:
        """Rows of 32-bit integers. Big ones stay in their array, as lists would take ten times the memory."""
        values = np.ascontiguousarray(values, dtype=np.int32)
        if self.is_compiled or values.size <= _LARGEST_LIST_MATRIX**2:
            return self._held(values)
        return [memoryview(row) for row in values]

    def record(self, fields: Any) -> Any:
        """A named tuple for the kernels. Python reads slots faster."""
        if self.is_compiled:
            return fields
        twin = _slotted(fields._fields)()
        for name, value in zip(fields._fields, fields):
            setattr(twin, name, value)
        return twin

    def _held(self, values: np.ndarray) -> Any:
        return values if self.is_compiled else values.tolist()


PLAIN = Engine()


@functools.cache
def _slotted(names: tuple[str, ...]) -> type:
    return type("Record", (), {"__slots__": names})


class NumbaLoader:
    """Loads numba once. `guard` names a file that exists while it loads: finding it means that this crashed."""

    def __init__(self) -> None:
        self.guard: Path | None = None
        self._engine = PLAIN
        self._failure = ""
        self._thread: threading.Thread | None = None
        self._lock = threading.Lock()

    def status(self) -> str:
        """fast, missing, broken or crashed. It imports nothing, so `fast` may yet turn out `broken`."""
        if self._failure:
            return "broken"
        if self._thread is None and self.guard is not None and self.guard.exists():
            return "crashed"
        try:
            return "fast" if importlib.util.find_spec("numba") else "missing"
        except (ImportError, ValueError):
            return "missing"

    @property
    def failure(self) -> str:
        return self._failure

    @property
    def is_loading(self) -> bool:
        return self._thread is not None and self._thread.is_alive()

    def drop_guard(self) -> None:
        if self.guard is not None:
            with contextlib.suppress(OSError):
                self.guard.unlink()

    def shut_down(self) -> None:
        """Quitting in the middle of loading is no crash."""
        if self._thread is not None:
            self.drop_guard()

    def engine(self, rehearse: Callable[[Engine], None], progress: Progress) -> Engine:
        """The compiled engine if `rehearse` runs on it. Another thread compiles, so the wait can be cancelled."""
        with self._lock:
            if self.status() != "fast":
                return PLAIN
            if self._thread is None:
                self._thread = threading.Thread(target=self._load, args=(rehearse,), daemon=True)
                self._thread.start()
        while self.is_loading:
            progress.report(0.0, tr("Loading the fast search; the first time takes longest"))
            self._thread.join(0.05)
        return self._engine

    def _load(self, rehearse: Callable[[Engine], None]) -> None:
        if self.guard is not None:
            with contextlib.suppress(OSError):
                self.guard.touch()
        try:
            engine = Engine(_compile())
            rehearse(engine)
            self._engine = engine
        except Exception as error:  # A numba that does not fit its numpy or LLVM fails in many ways.
            self._failure = f"{type(error).__name__}: {error}".splitlines()[0]
        self.drop_guard()


def _compile() -> dict[Any, Any]:
    """A compiled twin of every kernel function, in which calls go to the other twins."""
    numba = importlib.import_module("numba")
    modules = [importlib.import_module(f".{name}", __package__) for name in _KERNEL_MODULES]
    # numba's cache notices a change to a function's own file only, not to those of the functions that it calls.
    version = digest(*(Path(str(module.__file__)).read_bytes() for module in modules))[:8]
    scopes = {module.__name__: dict(vars(module)) for module in modules}
    # Nothing is allocated, so counting references to the arrays would only cost time.
    options = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
    inner, entries = {}, {}
    for name, scope in scopes.items():
        for function in scope.values():
            if isinstance(function, types.FunctionType) and function.__module__ == name:
                twin = types.FunctionType(function.__code__, scope, function.__name__)
                twin.__qualname__ = f"{function.__name__}_{version}"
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
