"""What this machine offers the search: numba, and its cores."""

from __future__ import annotations

import os
from typing import Callable

import numpy as np

from ..cluster.kmeans import assign
from ..engine import PLAIN, Engine
from ..geometry.segments import Segments
from ..improve.search import Search
from ..model.inputs import City
from ..model.settings import Settings
from ..numba_loader import NUMBA
from ..problem.data import ProblemData
from ..problem.draft import DraftRoute
from ..problem.steps import StepRules
from ..problem.subproblem import Subproblem
from ..progress import Progress
from ..schedule.problem import FleetProblem
from ..schedule.search.fleet_search import FleetSearch
from ..schedule.search.part import Part
from ..travel.straight import StraightTravel

# Each thread holds a subproblem's tables, some 200 MB.
_MOST_THREADS = 8
# The searches, which are compiled apart.
ONE_KIND, FLEET = "one_kind", "fleet"


def choose_engine(settings: Settings, progress: Progress, for_a_fleet: bool = False) -> Engine:
    """The compiled engine, unless numba is switched off, missing or broken. A search is compiled when first needed."""
    search = FLEET if for_a_fleet else ONE_KIND
    if settings.no_numba or NUMBA.status() != "fast":
        return PLAIN
    # A greater effort would take longer in plain Python than the compiler does.
    may_go_without = settings.effort in (None, "quick") and not NUMBA.has_loaded(_rehearsal(search))
    if may_go_without and not progress.waits_for_numba(search):
        return PLAIN
    return NUMBA.engine(_rehearsal(search), progress)


def compile_search(search: str) -> str:
    """Compile a search into numba's cache. Returns why that failed, or nothing."""
    if NUMBA.engine(_rehearsal(search), Progress()).is_compiled:
        return ""
    return NUMBA.failure or f"numba is {NUMBA.status()}"


def effort_of(settings: Settings, engine: Engine) -> str:
    """The effort that was set, or else the one that this engine can afford."""
    return settings.effort or ("normal" if engine.is_compiled else "quick")


def thread_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _MOST_THREADS)


def _rehearsal(search: str) -> Callable[[Engine], None]:
    return _rehearse_a_fleet if search == FLEET else _rehearse


def _rehearse_a_fleet(engine: Engine) -> None:
    """Call the fleet's kernel once, which compiles it or loads it from the cache."""
    city, stops = City([(0, 0), (0, 1)], depots=(1, 1)), np.arange(2)
    travel = StraightTravel(np.vstack([city.retailers, city.depots]), np.array([2]), 30_000.0)
    problem = FleetProblem.of(city, ProblemData.of(Settings(), travel, 1.0, city.demand, None))
    rules = StepRules(0.0, np.ones_like(stops), city.retailers, Segments.of([]))
    FleetSearch(Part(problem, stops, problem.fleet.stock, rules, engine, Progress()), 1, problem.fleet.stock).load([])


def _rehearse(engine: Engine) -> None:
    """Call every kernel once, which compiles it or loads it from the cache."""
    stops = np.arange(6)
    travel = StraightTravel(np.column_stack([np.arange(7.0), np.arange(7.0) ** 2]), np.array([6]), 30_000.0)
    subproblem = Subproblem(stops, ProblemData.of(Settings(), travel, 6.0, np.ones(6), None), engine, Progress())
    search = Search(subproblem, [subproblem.sequenced(DraftRoute(stops), afresh=True)], 0)
    search.steps(1, 1.0)
    search.reinsert(0)
    assign(travel.xy, np.ones(7), travel.xy[:1], 7, 7, engine)
