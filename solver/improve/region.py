"""The search of a whole region. A big one is searched in districts, redrawn in each round so that no border lasts."""

from __future__ import annotations

import time
from dataclasses import replace
from functools import partial

import numpy as np

from ..district import MOST_STOPS, Run, neighbourhoods
from ..terms import UNLIMITED
from ..territory import Territory
from .budget import Budget
from .refine import cool, level, polished, shed_vehicles
from .search import Search
from .start import best_start, may_add_vehicles

_COLD = 0.03
# Lin–Kernighan afterwards pays only beside a search this long.
_STEPS_WORTH_A_POLISH = 100


def improved(territory: Territory, paper: list[Run], budget: Budget) -> list[Run]:
    if _too_long(paper) or len(territory.stops) < 2 or budget.hurried():
        return paper
    started = time.monotonic()
    runs = best_start(territory, paper, _steps_per_stop(territory, budget))
    most_routes = UNLIMITED if may_add_vehicles(territory) else len(paper)
    return searched(territory, runs, budget.left_since(started), most_routes, None)


def searched(
    territory: Territory, runs: list[Run], budget: Budget, most_routes: int, today: np.ndarray | None
) -> list[Run]:
    if _too_long(runs):
        return runs
    steps_per_stop = _steps_per_stop(territory, budget)
    rounds = 1 if len(territory.stops) <= MOST_STOPS else int(np.clip(steps_per_stop / 50, 1, 6))
    # A long search can afford to melt the routes; a short one would not have time to mend them.
    temperatures = np.geomspace(np.clip(0.1 * steps_per_stop**0.5, 0.1, 3.0), _COLD, rounds + 1).tolist()
    done = 0.0

    def report(before: float, share: float, used: float, cost: float) -> None:
        budget.report(before + used * share, cost / share / rounds)

    for turn in range(rounds):
        groups, room = neighbourhoods(runs, territory.travel.xy, turn * 0.6), most_routes - len(runs)
        runs = []
        for group in groups:
            started = time.monotonic()
            search = Search(territory.district(group), group, territory.seed + turn, today)
            share = search.fleet.stops / len(territory.stops) / rounds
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


def evened(territory: Territory, runs: list[Run], budget: Budget, today: np.ndarray | None) -> list[Run]:
    measure = territory.terms.settings.even
    if measure is None or len(runs) < 2 or _too_long(runs):
        return runs
    rounds = 1 if len(territory.stops) <= MOST_STOPS else 4
    for turn in range(rounds):
        groups, runs = neighbourhoods(runs, territory.travel.xy, turn * np.pi / rounds / 2), []
        for group in groups:
            search = Search(territory.district(group), group, territory.seed, today)
            level(search, measure, budget.share(search.fleet.stops / len(territory.stops) / rounds))
            runs += search.runs() if measure == "time" else polished(search, search.runs(), 0)
    return runs


def _too_long(runs: list[Run]) -> bool:
    return max(len(run.stops) for run in runs) > MOST_STOPS


def _steps_per_stop(territory: Territory, budget: Budget) -> float:
    if budget.seconds is None:
        return budget.steps / len(territory.stops)
    return budget.seconds * (300_000 if territory.engine.is_compiled else 6_000) / len(territory.stops)
