"""Routes the regions side by side, and reports on them as one job."""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Callable

import numpy as np

from .cluster.kmeans import assign
from .cluster.paper import paper_routes
from .district import District, Run
from .engine import NUMBA, PLAIN, Engine
from .improve.budget import FEWEST_STEPS, STEPS_PER_STOP, Budget
from .improve.region import evened, improved
from .improve.repair import repaired
from .improve.search import Search
from .improve.start import may_add_vehicles
from .language import tr
from .memo import Memo, digest
from .price.routes import within_shift
from .progress import Progress
from .results import Route
from .settings import Settings, for_routing
from .terms import Terms
from .territory import Territory
from .travel.straight import Travel

# Each thread holds a district's tables, some 200 MB.
_MOST_THREADS = 8


@dataclass(frozen=True, eq=False)
class Job:
    """One region's stops, and those of today's routes that are to be kept in it."""

    region: int
    stops: np.ndarray
    kept: list[Run]


def choose_engine(settings: Settings, progress: Progress) -> Engine:
    return PLAIN if settings.no_numba else NUMBA.engine(_rehearse, progress)


def effort_of(settings: Settings, engine: Engine) -> str:
    return settings.effort or ("normal" if engine.is_compiled else "quick")


def thread_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _MOST_THREADS)


class Dispatcher:
    def __init__(
        self, travel: Travel, terms: Terms, demand: np.ndarray, today: np.ndarray | None, engine: Engine, memo: Memo
    ) -> None:
        self._travel, self._terms, self._demand, self._today = travel, terms, demand, today
        self._engine, self._memo = engine, memo
        self.reused: set[int] = set()

    def routes(self, jobs: list[Job], progress: Progress) -> list[list[Route]]:
        cores = min(thread_count(), len(jobs)) if self._engine.is_compiled else 1
        meter, failed, turn = _Meter(jobs, progress), threading.Event(), threading.Lock()
        inner = Progress(cancelled=lambda: failed.is_set() or progress.cancelled())
        everyone = sum(len(job.stops) for job in jobs)

        # Threads that all run Python spend half their time handing the GIL over. So they take turns at that,
        # and give the turn up while they are in the compiled search.
        @contextmanager
        def in_kernels() -> Iterator[None]:
            turn.release()
            try:
                yield
            finally:
                turn.acquire()

        def work(job: Job) -> list[Route]:
            budget = self._budget(len(job.stops), everyone, cores)
            budget = replace(budget, hurried=progress.hurried, report=meter.of(job), in_kernels=in_kernels)
            with turn:
                routes = self._route(job, budget, inner)
            meter.of(job)(1.0, sum(route.cost for route in routes))
            return routes

        if cores <= 1:
            return [work(job) for job in jobs]
        # A spare thread keeps the cores busy while another waits for its turn.
        with ThreadPoolExecutor(cores + (self._terms.settings.time_limit is None)) as pool:
            try:
                futures = {job: pool.submit(work, job) for job in sorted(jobs, key=lambda job: -len(job.stops))}
                return [futures[job].result() for job in jobs]
            finally:
                failed.set()

    def _budget(self, stops: int, everyone: int, threads: int) -> Budget:
        settings = self._terms.settings
        effort = effort_of(settings, self._engine)
        # In powers of two, so that a region's steps hardly ever change with an edit elsewhere.
        steps = max(STEPS_PER_STOP[effort], FEWEST_STEPS[effort] / 2 ** np.ceil(np.log2(everyone))) * stops
        seconds = settings.time_limit and settings.time_limit * min(threads * stops / everyone, 1.0)
        return Budget(min(steps, 40 * STEPS_PER_STOP[effort] * stops**2), seconds)

    def _route(self, job: Job, budget: Budget, progress: Progress) -> list[Route]:
        progress.check()
        travel, terms, stops = self._travel, self._terms, job.stops
        settings = for_routing(terms.settings)
        names = None if self._today is None else self._today[stops].tolist()
        key = digest(
            *(column[stops] for column in (travel.xy, terms.demand, terms.service)),
            *(travel.xy[travel.depots], travel.local_key(stops), settings, budget.steps, names),
        )
        if (known := self._memo.find("routes", key)) is not None:
            self.reused.add(job.region)
            return self._priced([run._replace(stops=stops[run.stops]) for run in known])
        routes = self._fresh_routes(job, budget, progress)
        if not budget.hurried():
            runs = [Run(np.searchsorted(stops, route.stops), route.depot, route.name) for route in routes]
            self._memo.store("routes", key, runs, 1000)
        return routes

    def _fresh_routes(self, job: Job, budget: Budget, progress: Progress) -> list[Route]:
        settings, started = self._terms.settings, time.monotonic()
        territory = Territory(job.stops, self._travel, self._terms, self._engine, progress)
        evening = replace(budget.share(0.3), report=lambda used, cost: None)
        budget = budget.share(0.7 if settings.even else 1.0)
        if job.kept and self._today is not None:
            return self._priced(
                evened(territory, repaired(territory, job.kept, self._today, budget), evening, self._today)
            )
        paper = paper_routes(territory)
        if settings.even:
            runs = paper if settings.method == "paper" else improved(territory, paper, budget.left_since(started))
            return self._priced(evened(territory, runs, evening, None))
        baseline = self._priced(paper)
        if settings.method == "paper":
            return baseline
        budget.report(0.0, sum(route.cost for route in baseline))
        best = self._priced(improved(territory, paper, budget.left_since(started)))
        # The search went by a table. What counts is the way as it is drawn.
        if len(best) > len(baseline) and not may_add_vehicles(territory):
            return baseline
        return min(best, baseline, key=lambda routes: sum(route.cost for route in routes))

    def _priced(self, runs: list[Run]) -> list[Route]:
        return [route for run in runs for route in within_shift(run, self._travel, self._terms, self._demand)]


class _Meter:
    """Adds up the regions' progress, and what the search has saved in them so far."""

    def __init__(self, jobs: list[Job], progress: Progress) -> None:
        self._progress, self._everyone = progress, sum(len(job.stops) for job in jobs)
        self._jobs = len(jobs)
        self._state: dict[Job, tuple[float, float, float]] = {}
        self._lock = threading.Lock()

    def of(self, job: Job) -> Callable[[float, float], None]:
        def report(used: float, cost: float) -> None:
            with self._lock:
                _, first, least = self._state.get(job, (0.0, cost, cost))
                self._state[job] = used, first, cost if used >= 1 else min(least, cost)
                done = sum(len(each.stops) * state[0] for each, state in self._state.items())
                was, now = (sum(state[column] for state in self._state.values()) for column in (1, 2))
                text = tr(
                    "Routing {started} of {regions} regions: cost {was:,.0f} → {now:,.0f}",
                    started=len(self._state),
                    regions=self._jobs,
                    was=was,
                    now=now,
                )
                self._progress.report(done / self._everyone, text)

        return report


def _rehearse(engine: Engine) -> None:
    """Call every kernel once, which compiles it or loads it from the cache."""
    stops = np.arange(6)
    travel = Travel(np.column_stack([np.arange(7.0), np.arange(7.0) ** 2]), np.array([6]), 30_000.0)
    district = District(stops, travel, Terms.of(np.ones(6), None, Settings(), 6.0), engine, Progress())
    search = Search(district, [district.sequenced(Run(stops), afresh=True)], 0)
    search.steps(1, 1.0)
    search.reinsert(0)
    assign(travel.xy, np.ones(7), travel.xy[:1], 7, 7, engine)
