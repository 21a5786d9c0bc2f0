"""Serves a little late those retailers that would otherwise go unserved."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..cache import StageCache
from ..language import tr
from ..model.clock_text import merged
from ..progress import Progress
from ..routing.evaluation import evaluate
from ..routing.problem import Problem
from ..routing.units import ALWAYS, PER_HOUR
from ..routing.vehicle_day import VehicleDay, stops_of
from .changes import Change, changes_between, days_after
from .city.halts import Halts
from .leftovers import with_the_rest_placed
from .searcher import Searcher
from .within_regions import absent_but_servable, route_on_from

_A_MOMENT_H = 1e-6
# Of a time limit, this further search gets so much on top.
_SHARE_OF_TIME = 0.1


def with_grace(searcher: Searcher, halts: Halts, days: list[VehicleDay], progress: Progress) -> list[VehicleDay]:
    """The days with as many of the absent as the settings' minutes of grace let in. Nobody else becomes late."""
    problem = halts.problem
    absent = [stop for stop in np.setdiff1d(searcher.stops, stops_of(days)).tolist() if problem.windows[stop] != ALWAYS]
    if not (problem.settings.grace_min and absent):
        return days
    lenient = replace(searcher, problem=_open_longer(problem, absent), today=days)
    found = with_the_rest_placed(lenient, days, progress)
    if np.isin(absent_but_servable(lenient, found, progress), absent).any():
        found = route_on_from(lenient, found, progress, tr("Serving more, a little late"))

    def is_within_grace(change: Change) -> bool:
        return all(_is_late_only_at(problem, day, absent) for day in change.new)

    changes = changes_between(halts, days, found)
    return days_after(
        changes, (), [each for each in changes if each.service > 0 and is_within_grace(each)], searcher.stock
    )


def _open_longer(problem: Problem, stops: list[int]) -> Problem:
    settings, windows = problem.settings, problem.day_windows.copy()
    grace = round(settings.grace_min * PER_HOUR / 60)
    for day in range(problem.cycle):
        for stop in stops:
            windows[day, stop] = merged([(opens, closes + grace) for opens, closes in windows[day, stop]])
    settings = replace(settings, time_limit=settings.time_limit and max(_SHARE_OF_TIME * settings.time_limit, 0.01))
    return replace(problem, settings=settings, day_windows=windows, memory=StageCache())


def _is_late_only_at(problem: Problem, day: VehicleDay, stops: list[int]) -> bool:
    """Whether the day breaks no limit, but for being within the grace at these stops."""
    verdict = evaluate(problem, day)
    for route in verdict.routes:
        allowed = np.isin(route.stops, stops) * problem.settings.grace_min / 60
        if (route.late > allowed + _A_MOMENT_H).any() or route.excess.get("late", 0) > route.late.max() + _A_MOMENT_H:
            return False
    return all(each.code == "late" for each in verdict.violations)
