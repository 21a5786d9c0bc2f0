"""Runs the kernels as they are, on lists, or compiled by numba, on arrays."""

from __future__ import annotations

import functools
from dataclasses import dataclass
from typing import Any, Callable

import numpy as np

_LARGEST_LIST_MATRIX = 400


@dataclass(frozen=True, eq=False)
class Engine:
    """One of the two ways to run the kernels. It also makes their lists or arrays."""

    _compiled: dict[Any, Any] | None = None

    @property
    def is_compiled(self) -> bool:
        return self._compiled is not None

    def kernel(self, function: Callable[..., Any]) -> Callable[..., Any]:
        """The function to call in place of this kernel function."""
        return function if self._compiled is None else self._compiled[function]

    def ints(self, values: Any) -> Any:
        return self._held(np.array(values, dtype=np.int64))

    def floats(self, values: Any) -> Any:
        return self._held(np.array(values, dtype=np.float64))

    def matrix(self, values: np.ndarray) -> Any:
        """A matrix of 32-bit integers. A big one stays in its array, as lists would take ten times the memory."""
        values = np.ascontiguousarray(values, dtype=np.int32)
        if self.is_compiled or values.size <= _LARGEST_LIST_MATRIX**2:
            return self._held(values)
        return [memoryview(row) for row in values]

    def record(self, fields: Any) -> Any:
        """A named tuple as the kernels take it. Plain Python gets a twin with slots, which it reads faster."""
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
