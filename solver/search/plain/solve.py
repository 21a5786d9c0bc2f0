"""Solves a subproblem of a plain problem: cluster, sequence and improve; then check the routes as they are drawn."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...engine import Engine
from ...progress import Progress
from ...routing.depots import at_best_depot
from ...routing.evaluation import evaluate
from ...routing.problem import Problem
from ...routing.reasons import beyond_any_vehicle
from ...routing.shares import vehicles_for
from ...routing.units import UNLIMITED
from ...routing.vehicle_day import VehicleDay, keeping
from ..budget import SearchBudget
from ..leg_table import MOST_STOPS
from ..subproblem import Aim, Subproblem
from .draft import DraftRoute
from .improve import briefly_improved, evened, improved, searched
from .paper import paper_routes
from .pool import route_pool
from .region import RegionProblem
from .repair import repaired
from .start import may_add_vehicles

# The share of the budget that goes on making the work even, where that is asked for.
_FOR_EVEN_WORK = 0.3
_MOST_TRIES = 4


def solve(
    problem: Problem, subproblem: Subproblem, budget: SearchBudget, engine: Engine, progress: Progress
) -> list[VehicleDay]:
    """The subproblem's routes, each a vehicle's day; none if every try had a forbidden step.

    The table only estimates which steps are forbidden. Where it erred, those two regions are kept apart.
    """
    is_servable = np.zeros(problem.size, dtype=bool)
    is_servable[subproblem.stops] = True
    is_servable[list(beyond_any_vehicle(problem, subproblem.stops, progress))] = False
    stops, borders = np.flatnonzero(is_servable), subproblem.borders
    subproblem = subproblem._replace(start=keeping(subproblem.start, is_servable))
    for _ in range(_MOST_TRIES if len(stops) else 0):
        days = _by_aim(RegionProblem(stops, problem, borders, engine, progress), subproblem, budget)
        region_of = borders.region_of
        pairs = {
            (int(region_of[route.stops[place]]), int(region_of[route.stops[place + 1]]))
            for verdict in (evaluate(problem, day) for day in days)
            for trip, route in enumerate(verdict.routes)
            if "straddles" in route.problems and not borders.is_strict
            for place in borders.forbidden_on(route.stops, verdict.ways[trip])
        }
        if not pairs:
            return days
        if pairs <= borders.shunned:
            break
        borders = borders.shunning(pairs)
    return []


def _by_aim(region: RegionProblem, subproblem: Subproblem, budget: SearchBudget) -> list[VehicleDay]:
    problem, current_route_of = region.problem, _route_names(subproblem.today, region.problem.size)
    start = [DraftRoute(day.trips[0].stops, day.type, day.trips[0].name) for day in subproblem.start]
    if subproblem.aim is Aim.ROUTE:
        return _routed(region, start, current_route_of, budget)
    if subproblem.aim is Aim.EVEN_OUT:
        return _days(problem, evened(region, start, budget, current_route_of))
    if subproblem.aim is Aim.IMPROVE:
        most_routes = UNLIMITED if may_add_vehicles(region) else len(start)
        return _days(problem, searched(region, start, budget, most_routes, current_route_of))
    # A route too long for one table cannot be searched.
    if len(region.stops) > MOST_STOPS * vehicles_for(subproblem.shares[region.stops].sum()):
        return _days(problem, start)
    return _days(problem, route_pool(region, start, subproblem.shares, region.borders.region_of, budget))


def _routed(
    region: RegionProblem, kept: list[DraftRoute], current_route_of: np.ndarray | None, budget: SearchBudget
) -> list[VehicleDay]:
    """A region's first routes: today's, brought up to date; or the paper's, improved on."""
    problem, settings, started = region.problem, region.problem.settings, time.monotonic()
    even_budget = replace(budget.share(_FOR_EVEN_WORK), report=lambda used, cost: None)
    budget = budget.share(1 - _FOR_EVEN_WORK if settings.even else 1.0)
    if kept:
        drafts = repaired(region, kept, current_route_of, budget)
        return _days(problem, evened(region, drafts, even_budget, current_route_of))
    if settings.method != "paper" and (found := briefly_improved(region, budget)) is not None:
        return _days(problem, evened(region, found, even_budget, None))

    # Cluster by k-means, and sequence by Lin–Kernighan.
    drafts = paper_routes(region)
    if settings.method == "paper":
        return _days(problem, evened(region, drafts, even_budget, None))
    if settings.even:
        return _days(problem, evened(region, improved(region, drafts, budget.left_since(started)), even_budget, None))

    def cost(days: list[VehicleDay]) -> float:
        return sum(evaluate(problem, day).cost for day in days)

    # Improve on them. The search goes by a table, but what counts is the way as it is drawn.
    paper = _days(problem, drafts)
    budget.report(0.0, cost(paper))
    best = _days(problem, improved(region, drafts, budget.left_since(started)))
    return paper if len(best) > len(paper) and not may_add_vehicles(region) else min(best, paper, key=cost)


def _days(problem: Problem, drafts: Sequence[DraftRoute]) -> list[VehicleDay]:
    """The routes from their best depots. One is halved in the rare case that it outlasts the shift as it is drawn."""
    days = []
    for draft in drafts:
        # A plain problem has one type of vehicle at each depot.
        (day,) = at_best_depot(problem, [VehicleDay.of_one_trip(draft.depot, draft.stops, draft.name)])
        if len(draft.stops) > 1 and any(each.code == "too_long" for each in evaluate(problem, day).violations):
            first, second = np.array_split(draft.stops, 2)
            days += _days(problem, [draft._replace(stops=first), DraftRoute(second, draft.depot)])
        else:
            days.append(day)
    return days


def _route_names(today: Sequence[VehicleDay], size: int) -> np.ndarray | None:
    """The name of the route that each of the city's retailers should stay on; None when nothing is kept."""
    if not today:
        return None
    names = np.full(size, "", dtype=object)
    for trip in (trip for day in today for trip in day.trips):
        names[trip.stops] = trip.name
    return names
