"""How a job reports its progress, and hears that it is cancelled."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Callable


class Cancelled(Exception):
    """Raised inside a job whose caller no longer wants the result."""


@dataclass(frozen=True)
class Progress:
    """A share of a job's progress bar.

    `show` gets the fraction done and a line of text, perhaps from several threads.
    `cancelled` abandons the job. `hurried` ends the search and keeps the best plan so far.
    `waits_for_numba` gets the name of a search, and may have the job go without it rather than wait for the compiler.
    """

    show: Callable[[float, str], None] = lambda fraction, text: None
    cancelled: Callable[[], bool] = lambda: False
    hurried: Callable[[], bool] = lambda: False
    _start: float = 0.0
    _span: float = 1.0
    waits_for_numba: Callable[[str], bool] = lambda search: True

    def check(self) -> None:
        if self.cancelled():
            raise Cancelled

    def report(self, fraction: float, text: str) -> None:
        self.check()
        self.show(self._start + self._span * min(max(fraction, 0.0), 1.0), text)

    def part(self, start: float, end: float) -> Progress:
        return replace(self, _start=self._start + self._span * start, _span=self._span * (end - start))
