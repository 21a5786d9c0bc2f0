"""Remembers each stage's recent results, so that an edit redoes only what it touches."""

from __future__ import annotations

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Hashable
from typing import Any, Callable, TypeVar

import numpy as np

T = TypeVar("T")


def digest(*parts: Any) -> str:
    """A key for arrays, bytes, and values whose `repr` says all about them."""
    hasher = hashlib.blake2b(digest_size=16)
    for part in parts:
        if isinstance(part, np.ndarray):
            part = part.tobytes()
        elif not isinstance(part, bytes):
            part = repr(part).encode("utf-8", "replace")
        hasher.update(len(part).to_bytes(8, "little"))
        hasher.update(part)
    return hasher.hexdigest()


def to_a_decimetre(xy: Any) -> np.ndarray:
    """Places in metres as whole decimetres, for a key that is stored: another PROJ moves them by a nanometre."""
    return np.rint(10 * np.asarray(xy, dtype=float)).astype(np.int64)


class StageCache:
    """The recent results of each stage, by a key of all that they depend on. Any thread may use it."""

    def __init__(self) -> None:
        self._stages: dict[str, OrderedDict[Hashable, Any]] = {}
        self._lock = threading.Lock()

    def find(self, stage: str, key: Hashable) -> Any:
        """The stored result, or None."""
        with self._lock:
            results = self._stages.get(stage)
            if results is None or key not in results:
                return None
            results.move_to_end(key)
            return results[key]

    def store(self, stage: str, key: Hashable, result: object, keep: int = 2) -> None:
        with self._lock:
            results = self._stages.setdefault(stage, OrderedDict())
            results[key] = result
            while len(results) > keep:
                results.popitem(last=False)

    def get(self, stage: str, key: Hashable, compute: Callable[[], T], keep: int = 2) -> T:
        """The stored result, or else the one that `compute` gives. A stage holds the latest `keep` results."""
        result = self.find(stage, key)
        if result is None:
            result = compute()
            self.store(stage, key, result, keep)
        return result
