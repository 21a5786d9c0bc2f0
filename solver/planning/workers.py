"""Runs independent searches on several threads."""

from __future__ import annotations

import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Callable, TypeVar

from ..engine import Engine
from ..progress import Progress
from ..search import machine
from ..search.budget import SearchBudget

Task = TypeVar("Task")
Result = TypeVar("Result")


class Workers:
    """The threads for one batch of tasks. Without numba there is only the caller's.

    Threads that all run Python spend half their time handing the GIL over. So they take turns at that, and give
    the turn up while they are `in_kernels`. Work that is mostly on large arrays, for which numpy frees the GIL, may
    have two `turns`. Tasks watch `progress`, which also cancels them when another fails.
    """

    def __init__(self, engine: Engine, tasks: int, progress: Progress, turns: int = 1) -> None:
        self.cores = min(machine.thread_count(), tasks) if engine.is_compiled else 1
        self._ended, self._turn = threading.Event(), threading.Semaphore(turns)
        self._has_a_spare, self._hurried = self.cores > turns, progress.hurried
        self.progress = Progress(cancelled=lambda: self._ended.is_set() or progress.cancelled())

    def budget(self, iterations: float, time_limit: float | None, stops: int, in_all: int) -> SearchBudget:
        """The budget of a task with so many `stops`. Tasks share a time limit by their size, on all the cores."""
        seconds = time_limit and time_limit * min(self.cores * stops / in_all, 1.0)
        return SearchBudget(iterations, seconds, self._hurried, in_kernels=self.in_kernels)

    @contextmanager
    def in_kernels(self) -> Iterator[None]:
        self._turn.release()
        try:
            yield
        finally:
            self._turn.acquire()

    def map(self, work: Callable[[Task], Result], tasks: Sequence[Task], is_timed: bool) -> list[Result]:
        """Each task's result. Tasks are begun in the order given. Those that run by the clock get a core each."""

        def in_turn(task: Task) -> Result:
            with self._turn:
                return work(task)

        if self.cores <= 1:
            return [in_turn(task) for task in tasks]
        # A spare thread keeps the cores busy while another waits for its turn.
        with ThreadPoolExecutor(self.cores + (self._has_a_spare and not is_timed)) as pool:
            try:
                futures = [pool.submit(in_turn, task) for task in tasks]
                return [future.result() for future in futures]
            finally:
                self._ended.set()
