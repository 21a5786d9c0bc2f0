"""Keeps the desktop lively while a worker thread runs Python."""

from __future__ import annotations

import gc
import sys

_SWITCH_S = 0.001


class InterpreterTuning:
    """Changes to Python's thread switching and garbage collection, which last until `end` is called."""

    def __init__(self) -> None:
        self._usual_switch: float | None = None

    def keep_up(self) -> None:
        # Each call from Qt into Python waits this long for the worker to let go.
        if self._usual_switch is None:
            self._usual_switch = sys.getswitchinterval()
            sys.setswitchinterval(_SWITCH_S)
        # A full collection stops every thread for up to 0.4 s. Meanwhile, only the newest objects are looked at.
        gc.freeze()

    def end(self) -> None:
        if self._usual_switch is not None:
            sys.setswitchinterval(self._usual_switch)
            gc.unfreeze()
        self._usual_switch = None
