"""Routes all the regions side by side, but for those whose routes are known from an earlier job."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ...cache import StageCache, digest
from ...engine import Engine
from ...improve.budget import SearchBudget, steps_for
from ...model.results import Route
from ...model.settings import routing_key
from ...price.routes import price_and_split_overlong
from ...problem.data import ProblemData
from ...problem.draft import DraftRoute
from ...problem.region import RegionProblem
from ...progress import Progress
from ..machine import effort_of
from ..side_by_side import Workers
from .meter import ProgressMeter
from .one_region import route_region
from .region_tasks import RegionTask


class RoutedRegions(NamedTuple):
    """The routes of all regions, and how many of the regions came from the cache."""

    routes: list[Route]
    reused: int


def route_regions(
    tasks: list[RegionTask], data: ProblemData, engine: Engine, cache: StageCache, progress: Progress
) -> RoutedRegions:
    """Every task's routes, in the order of the tasks."""
    workers, meter = Workers(engine, len(tasks), progress), ProgressMeter(tasks, progress)
    effort, time_limit = effort_of(data.settings, engine), data.settings.time_limit
    everyone = sum(len(task.stops) for task in tasks)

    def work(task: RegionTask) -> RoutedRegions:
        size = len(task.stops)
        budget = workers.budget(steps_for(effort, size, everyone), time_limit, size, everyone)
        budget = replace(budget, report=partial(meter.report, task))
        routed = _remembered_or_routed(RegionProblem(task.stops, data, engine, workers.progress), task, budget, cache)
        budget.report(1.0, sum(route.cost for route in routed.routes))
        return routed

    found = workers.map_largest_first(work, tasks, [len(task.stops) for task in tasks], time_limit is not None)
    routes = [replace(route, region=task.region) for task, each in zip(tasks, found) for route in each.routes]
    return RoutedRegions(routes, sum(each.reused for each in found))


def _remembered_or_routed(
    region: RegionProblem, task: RegionTask, budget: SearchBudget, cache: StageCache
) -> RoutedRegions:
    # The cache names stops by their place in the region, which an edit elsewhere does not change.
    region.progress.check()
    key = _key(region.data, task, budget)
    if (known := cache.find("routes", key)) is not None:
        drafts = [draft._replace(stops=task.stops[draft.stops]) for draft in known]
        return RoutedRegions(price_and_split_overlong(drafts, region.data), reused=1)
    routes = route_region(region, task, budget)
    if not budget.hurried():
        drafts = [DraftRoute(np.searchsorted(task.stops, route.stops), route.depot, route.name) for route in routes]
        cache.store("routes", key, drafts, keep=1000)
    return RoutedRegions(routes, reused=0)


def _key(data: ProblemData, task: RegionTask, budget: SearchBudget) -> str:
    """A key for all that the region's routes depend on."""
    names = None if task.current_route_of is None else task.current_route_of[task.stops].tolist()
    return digest(data.local_key(task.stops), routing_key(data.settings), budget.steps, names)
