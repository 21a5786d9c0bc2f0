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
_SECONDS_A_CHUNK, _LONGEST_TIMED_CHUNK = 0.02, 1 << 20
_MOST_TRIALS = 200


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

    A search loops only over `chunks` and `trials`, which both run out, so every search ends. No share of a budget goes
    on after its `deadline`. `charge` hears the iterations that are taken, and `report` the share used and the present
    cost. `in_kernels` is entered for as long as the search needs hardly any Python.
    """

    iterations: float
    seconds: float | None = None
    hurried: Callable[[], bool] = lambda: False
    report: Callable[[float, float], None] = lambda used, cost: None
    in_kernels: Callable[[], AbstractContextManager] = nullcontext
    deadline: float = math.inf
    charge: Callable[[int], None] = lambda iterations: None

    def begun(self) -> SearchBudget:
        """The budget with its seconds running from now."""
        if self.seconds is None:
            return self
        return replace(self, deadline=min(self.deadline, time.monotonic() + self.seconds))

    def is_over(self) -> bool:
        return self.hurried() or time.monotonic() >= self.deadline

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
        for iterations, used in self._counted_chunks() if self.seconds is None else self._timed_chunks(self.seconds):
            if self.is_over():
                return
            self.charge(iterations)
            yield iterations, used

    def trials(self, part: float) -> Iterator[SearchBudget]:
        """This share for one trial after another, until together they have spent the budget, or are too many."""
        whole, left = self.begun(), self.iterations

        def charge(iterations: int) -> None:
            nonlocal left
            left -= iterations
            self.charge(iterations)

        for _ in range(_MOST_TRIALS):
            if whole.is_over() or (self.seconds is None and left <= 0):
                return
            yield replace(whole.share(part), charge=charge)

    def _counted_chunks(self) -> Iterator[tuple[int, float]]:
        count = int(max(min(self.iterations / _CHUNK, _TEMPERATURES), self.iterations / _LONGEST_CHUNK, 1))
        for index in range(count):
            yield int(self.iterations / count) + 1, (index + 0.5) / count

    def _timed_chunks(self, seconds: float) -> Iterator[tuple[int, float]]:
        start, iterations = time.monotonic(), _CHUNK // 4
        while (used := time.monotonic() - start) < seconds:
            yield iterations, used / seconds
            if time.monotonic() - start - used < min(_SECONDS_A_CHUNK, seconds / 200):
                iterations = min(2 * iterations, _LONGEST_TIMED_CHUNK)
