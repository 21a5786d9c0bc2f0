"""The search of a whole region. A big one is searched in districts, redrawn in each round so that no border lasts."""

from __future__ import annotations

import time
from dataclasses import replace
from functools import partial

import numpy as np

from ..district import MOST_STOPS, Run, neighbourhoods
from ..patch import Patch
from ..terms import UNLIMITED
from .budget import Budget
from .refine import cool, level, polished, shed_vehicles
from .search import Search
from .start import best_start

_COLD = 0.03
# Lin–Kernighan afterwards pays only beside a search this long.
_STEPS_WORTH_A_POLISH = 100


def improved(patch: Patch, paper: list[Run], budget: Budget) -> list[Run]:
    if _too_long(paper) or len(patch.stops) < 2 or budget.hurried():
        return paper
    started = time.monotonic()
    runs = best_start(patch, paper, _steps_per_stop(patch, budget))
    most_routes = len(paper) if patch.terms.settings.vehicle_cost > 0 else UNLIMITED
    return searched(patch, runs, budget.left_since(started), most_routes, None)


def searched(patch: Patch, runs: list[Run], budget: Budget, most_routes: int, today: np.ndarray | None) -> list[Run]:
    if _too_long(runs):
        return runs
    steps_per_stop = _steps_per_stop(patch, budget)
    rounds = 1 if len(patch.stops) <= MOST_STOPS else int(np.clip(steps_per_stop / 50, 1, 6))
    # A long search can afford to melt the routes; a short one would not have time to mend them.
    temperatures = np.geomspace(np.clip(0.1 * steps_per_stop**0.5, 0.1, 3.0), _COLD, rounds + 1).tolist()
    done = 0.0

    def report(before: float, share: float, used: float, cost: float) -> None:
        budget.report(before + used * share, cost / share / rounds)

    for turn in range(rounds):
        groups, room = neighbourhoods(runs, patch.travel.xy, turn * 0.6), most_routes - len(runs)
        runs = []
        for group in groups:
            started = time.monotonic()
            search = Search(patch.district(group), group, patch.seed + turn, today)
            share = search.fleet.stops / len(patch.stops) / rounds
            part = replace(budget.share(share), report=partial(report, done, share))
            shed_vehicles(search, part)
            search.use(search.rules._replace(most_routes=len(group) + room))
            cool(search, part.share(0.97).left_since(started), temperatures[turn], temperatures[turn + 1])
            found = search.runs()
            if turn == rounds - 1 and steps_per_stop > _STEPS_WORTH_A_POLISH and not budget.hurried():
                found = polished(search, found, min(steps_per_stop / 50, 20.0))
            room -= len(found) - len(group)
            runs += found
            done += share
    return runs


def evened(patch: Patch, runs: list[Run], budget: Budget, today: np.ndarray | None) -> list[Run]:
    measure = patch.terms.settings.even
    if measure is None or len(runs) < 2 or _too_long(runs):
        return runs
    rounds = 1 if len(patch.stops) <= MOST_STOPS else 4
    for turn in range(rounds):
        groups, runs = neighbourhoods(runs, patch.travel.xy, turn * np.pi / rounds / 2), []
        for group in groups:
            search = Search(patch.district(group), group, patch.seed, today)
            level(search, measure, budget.share(search.fleet.stops / len(patch.stops) / rounds))
            runs += search.runs() if measure == "time" else polished(search, search.runs(), 0)
    return runs


def _too_long(runs: list[Run]) -> bool:
    return max(len(run.stops) for run in runs) > MOST_STOPS


def _steps_per_stop(patch: Patch, budget: Budget) -> float:
    if budget.seconds is None:
        return budget.steps / len(patch.stops)
    return budget.seconds * (300_000 if patch.engine.is_compiled else 6_000) / len(patch.stops)
