"""Prices routes that are only being tried, as a stop is dragged over them."""

from __future__ import annotations

import contextlib
from typing import Callable, NamedTuple

from ...gis.jobs.result import JobResult
from ...solver.findings import InputError
from ...solver.language import tr
from ...solver.model.given_route import GivenRoute
from ...solver.model.results import Plan
from ...solver.progress import Progress
from ..workbench import Workbench

# All of a plan's routes, by name.
Routes = dict[str, GivenRoute]


class _Trial(NamedTuple):
    """Routes with their result, and the workbench's count of changes when they were priced."""

    routes: Routes
    changes: int
    result: JobResult


class RouteTrials:
    """Prices routes in passing: the dock does not wait for it, and any other job takes its place."""

    def __init__(self, workbench: Workbench) -> None:
        self._bench = workbench
        self._last: _Trial | None = None
        workbench.planned.connect(self._planned)

    def price(self, routes: Routes, done: Callable[[Plan], None]) -> None:
        """Give `done` the plan of these routes, unless the one on the map is not up to date."""
        bench = self._bench
        if bench.is_busy or bench.is_behind or bench.state.outdated():
            return
        try:
            runner, job, changes = bench.runner, bench.job(), bench.changes
        except InputError:
            return

        def work(progress: Progress) -> JobResult | None:
            # Bad input is reported by the next job that the planner asks for.
            with contextlib.suppress(InputError):
                return runner.reprice(job, list(routes.values()), {}, progress)
            return None

        def deliver(result: JobResult | None) -> None:
            if result is not None and result.plan is not None:
                self._last = _Trial(routes, changes, result)
                done(result.plan)

        bench.background.start("", tr("Pricing the routes"), work, deliver)

    def result_of(self, routes: Routes) -> JobResult | None:
        """The last trial's result, if it was of these routes and still holds."""
        last = self._last
        return last.result if last and last.changes == self._bench.changes and last.routes == routes else None

    def prepare(self) -> None:
        """Price the plan once, so that a trial has only its own routes left to price."""
        if self._bench.state.plan.routes and self._last is None:
            self.price(self._bench.state.plan.given(), lambda plan: None)

    def _planned(self) -> None:
        self._last = None
        # A project that has only been opened is not read unasked.
        if self._bench.reviewed is not None:
            self.prepare()
