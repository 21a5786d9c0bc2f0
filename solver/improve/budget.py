"""How long a search may go on."""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Callable

STEPS_PER_STOP = {"quick": 3.0, "normal": 100.0, "thorough": 1200.0}
# A small plan gets more steps a stop, since it can afford them.
FEWEST_STEPS = {"quick": 12_000, "normal": 150_000, "thorough": 1_500_000}
_CHUNK = 100
_SECONDS_A_CHUNK = 0.02


@dataclass(frozen=True)
class Budget:
    """A count of steps or, if there are `seconds`, a time. `report` hears the share used and the present cost."""

    steps: float
    seconds: float | None = None
    hurried: Callable[[], bool] = lambda: False
    report: Callable[[float, float], None] = lambda used, cost: None

    def share(self, part: float) -> Budget:
        return replace(self, steps=self.steps * part, seconds=None if self.seconds is None else self.seconds * part)

    def chunks(self) -> Iterator[tuple[int, float]]:
        """(steps to take now, share of the budget used), until it is spent."""
        if self.seconds is None:
            count = int(min(max(self.steps / _CHUNK, 1), max(200, self.steps / (20 * _CHUNK))))
            for index in range(count):
                if not self.hurried():
                    yield int(self.steps / count) + 1, (index + 0.5) / count
            return
        start, steps = time.monotonic(), _CHUNK // 4
        while (used := time.monotonic() - start) < self.seconds and not self.hurried():
            yield steps, used / self.seconds
            if time.monotonic() - start - used < min(_SECONDS_A_CHUNK, self.seconds / 200):
                steps *= 2
