"""The search of a whole region. A big one is searched in tables, redrawn in each round so that no border lasts."""

from __future__ import annotations

import time
from dataclasses import replace
from functools import partial

import numpy as np

from ...routing.units import UNLIMITED
from ..budget import SearchBudget
from ..leg_table import MOST_STOPS
from .draft import DraftRoute
from .refine import cool, even_and_cool, polished, shed_vehicles
from .region import RegionProblem
from .search import PlainSearch
from .start import best_start, may_add_vehicles, thrifty_start
from .table import neighbourhoods

_COLD = 0.03
# Lin–Kernighan afterwards pays only beside a search this long.
_ITERATIONS_WORTH_A_POLISH = 100
# With fewer iterations a stop than this, the search takes less time than the paper's sequencing.
_BRIEF = 5


def improved(region: RegionProblem, paper: list[DraftRoute], budget: SearchBudget) -> list[DraftRoute]:
    """The region's routes after the search, which starts from the paper's routes or a cheaper rival."""
    if _too_long(paper) or len(region.stops) < 2 or budget.hurried():
        return paper
    started = time.monotonic()
    drafts = best_start(region, paper, _iterations_per_stop(region, budget))
    most_routes = UNLIMITED if may_add_vehicles(region) else len(paper)
    return searched(region, drafts, budget.left_since(started), most_routes, None)


def briefly_improved(region: RegionProblem, budget: SearchBudget) -> list[DraftRoute] | None:
    """The region's routes after a brief search from a thrifty start; None if it is not brief, or has no such start."""
    started = time.monotonic()
    if _iterations_per_stop(region, budget) >= _BRIEF or (start := thrifty_start(region)) is None:
        return None
    budget.report(0.0, start.cost)
    # On roads the tables and the drawing take the time that a last descent of Lin–Kernighan would.
    descend = not region.travel.road_joins
    return searched(region, start.drafts, budget.left_since(started), start.most_routes, None, start.may_shed, descend)


def searched(
    region: RegionProblem,
    drafts: list[DraftRoute],
    budget: SearchBudget,
    most_routes: int,
    current_route_of: np.ndarray | None,
    may_shed: bool = True,
    descend: bool = False,
) -> list[DraftRoute]:
    """The routes after simulated annealing. A stop pays for leaving the route that `current_route_of` names.

    If it `may_shed`, it first tries fewer vehicles. `descend` ends even a short search with Lin–Kernighan.
    """
    if _too_long(drafts):
        return drafts
    iterations_per_stop = _iterations_per_stop(region, budget)
    rounds = 1 if len(region.stops) <= MOST_STOPS else int(np.clip(iterations_per_stop / 50, 1, 6))
    # A long search can afford to melt the routes; a short one would not have time to mend them.
    temperatures = np.geomspace(np.clip(0.1 * iterations_per_stop**0.5, 0.1, 3.0), _COLD, rounds + 1).tolist()
    done = 0.0

    def report(before: float, share: float, used: float, cost: float) -> None:
        budget.report(before + used * share, cost / share / rounds)

    for turn in range(rounds):
        groups, room = neighbourhoods(drafts, region.travel.xy, turn * 0.6), most_routes - len(drafts)
        drafts = []
        for group in groups:
            started = time.monotonic()
            search = PlainSearch(region.table(group), group, region.seed + turn, current_route_of)
            share = search.state.stop_count / len(region.stops) / rounds
            part = replace(budget.share(share), report=partial(report, done, share))
            if may_shed:
                shed_vehicles(search, part)
            search.use(search.rules._replace(most_routes=len(group) + room))
            cool(search, part.share(0.97).left_since(started), temperatures[turn], temperatures[turn + 1])
            found = search.drafts()
            if turn == rounds - 1 and iterations_per_stop > _ITERATIONS_WORTH_A_POLISH and not budget.hurried():
                found = polished(search, found, min(iterations_per_stop / 50, 20.0))
            elif descend and not budget.hurried():
                found = polished(search, found, 0)
            room -= len(found) - len(group)
            drafts += found
            done += share
    return drafts


def evened(
    region: RegionProblem, drafts: list[DraftRoute], budget: SearchBudget, current_route_of: np.ndarray | None
) -> list[DraftRoute]:
    """The routes made equal in the measure that the settings name, if they name one."""
    measure = region.problem.settings.even
    if measure is None or len(drafts) < 2 or _too_long(drafts):
        return drafts
    rounds = 1 if len(region.stops) <= MOST_STOPS else 4
    for turn in range(rounds):
        groups, drafts = neighbourhoods(drafts, region.travel.xy, turn * np.pi / rounds / 2), []
        for group in groups:
            search = PlainSearch(region.table(group), group, region.seed, current_route_of)
            even_and_cool(search, measure, budget.share(search.state.stop_count / len(region.stops) / rounds))
            drafts += search.drafts() if measure == "time" else polished(search, search.drafts(), 0)
    return drafts


def _too_long(drafts: list[DraftRoute]) -> bool:
    return max(len(draft.stops) for draft in drafts) > MOST_STOPS


def _iterations_per_stop(region: RegionProblem, budget: SearchBudget) -> float:
    if budget.seconds is None:
        return budget.iterations / len(region.stops)
    return budget.seconds * (300_000 if region.engine.is_compiled else 6_000) / len(region.stops)
