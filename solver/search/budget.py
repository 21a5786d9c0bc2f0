"""How long a search may go on."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from typing import Callable

import numpy as np

# Draws from the exponential distribution, by which annealing accepts a worse iteration.
TOLERANCES = -np.log((np.arange(256) + 0.5) / 256)
ITERATIONS_PER_STOP = {"quick": 1.5, "normal": 60.0, "thorough": 1200.0}
# A small plan gets more iterations a stop, since it can afford them.
FEWEST_ITERATIONS = {"quick": 12_000, "normal": 150_000, "thorough": 1_500_000}
_FEWEST_DEAR_ITERATIONS = 1500
# After each chunk, a compiled search has to wait its turn for the GIL: so they are few.
_CHUNK, _LONGEST_CHUNK, _TEMPERATURES = 100, 4000, 30
_SECONDS_A_CHUNK = 0.02


def iterations_for(effort: str, stops: int, everyone: int) -> float:
    """The iterations for a search of so many stops, in a plan that has `everyone`."""
    # In powers of two, so that a region's iterations hardly ever change with an edit elsewhere.
    per_stop = max(ITERATIONS_PER_STOP[effort], FEWEST_ITERATIONS[effort] / 2 ** math.ceil(math.log2(everyone)))
    enough_for_a_tiny_case = 40 * ITERATIONS_PER_STOP[effort] * stops**2
    return min(per_stop * stops, enough_for_a_tiny_case)


def dear_iterations_for(effort: str, stops: int, everyone: int) -> float:
    """The same for the general search. Its iterations are dearer, which matters at the effort for no numba."""
    iterations = iterations_for(effort, stops, everyone)
    return (
        min(iterations, max(iterations / 3, _FEWEST_DEAR_ITERATIONS * stops / everyone))
        if effort == "quick"
        else iterations
    )


@dataclass(frozen=True)
class SearchBudget:
    """How long a search may go on: a count of iterations or, if there are `seconds`, a time.

    `report` hears the share used and the present cost. `in_kernels` is entered for as long as the search needs hardly
    any Python.
    """

    iterations: float
    seconds: float | None = None
    hurried: Callable[[], bool] = lambda: False
    report: Callable[[float, float], None] = lambda used, cost: None
    in_kernels: Callable[[], AbstractContextManager] = nullcontext

    def left_since(self, started: float) -> SearchBudget:
        if self.seconds is None:
            return self
        return replace(self, seconds=max(self.seconds - (time.monotonic() - started), 0.0))

    def share(self, part: float) -> SearchBudget:
        return replace(
            self, iterations=self.iterations * part, seconds=None if self.seconds is None else self.seconds * part
        )

    def chunks(self) -> Iterator[tuple[int, float]]:
        """(iterations to take now, share of the budget used), until it is spent."""
        if self.seconds is None:
            count = int(max(min(self.iterations / _CHUNK, _TEMPERATURES), self.iterations / _LONGEST_CHUNK, 1))
            for index in range(count):
                if not self.hurried():
                    yield int(self.iterations / count) + 1, (index + 0.5) / count
            return
        start, iterations = time.monotonic(), _CHUNK // 4
        while (used := time.monotonic() - start) < self.seconds and not self.hurried():
            yield iterations, used / self.seconds
            if time.monotonic() - start - used < min(_SECONDS_A_CHUNK, self.seconds / 200):
                iterations *= 2
