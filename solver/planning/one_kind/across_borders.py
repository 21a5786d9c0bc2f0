"""The pass across borders: from the strict routes to cheaper ones, of which a few step into another region."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from ...cluster.paper import paper_routes
from ...engine import Engine
from ...geometry.network import components
from ...improve.budget import SearchBudget
from ...improve.region import evened, searched
from ...improve.repair import repaired
from ...improve.start import may_add_vehicles
from ...model.results import Route
from ...price.totals import saving
from ...problem.data import ProblemData
from ...problem.draft import DraftRoute
from ...problem.region import RegionProblem
from ...problem.shares import vehicle_shares, vehicles_for
from ...problem.steps import StepRules, step_legs
from ...problem.subproblem import MOST_STOPS
from ...problem.units import UNLIMITED
from ...progress import Progress
from ..across.groups import GroupPicker
from ..across.pool import route_pool
from ..across.remainders import hand_over
from ..city.divided_city import DividedCity
from .border_searches import BorderSearch, BorderSearcher
from .region_tasks import RegionTask

# Shares of the steps that routing the same stops strictly takes.
_FOR_POOLS, _FOR_GROUPS, _FOR_EVEN_WORK = 0.3, 0.3, 0.3
_MOST_ROUNDS = 8
# Groups that can save no vehicle gain little, so only the dearest are searched.
_STOPS_IN_GROUPS = 2000


def cross_borders(
    strict: list[Route],
    kept_whole: list[RegionTask],
    divided: DividedCity,
    data: ProblemData,
    engine: Engine,
    progress: Progress,
) -> list[Route]:
    """Routes that cost less than the `strict` ones, with each step's price counted in; or else those.

    `kept_whole` are the tasks in which today's routes keep all their stops. It is empty when nothing is kept.
    """
    rules = data.step_rules
    if rules is None or len(strict) < 2:
        return strict
    current_route_of = kept_whole[0].current_route_of if kept_whole else None
    known = {route.stops.tobytes(): route for route in strict}
    searcher = BorderSearcher(data, rules, engine, divided.cache, current_route_of, known)
    shares = vehicle_shares(strict, data)

    if kept_whole:
        routes, _ = _with_pools(strict, _kept_pools(kept_whole, strict), searcher, progress.part(0, 0.5))
    else:
        routes = _with_remainders_moved(strict, shares, searcher, progress.part(0, 0.5))
    routes = _with_groups_searched(routes, shares, searcher, progress.part(0.5, 0.95))
    if data.settings.even:
        routes = _evened_again(routes, strict, searcher, progress.part(0.95, 1))
    return routes if _cost(routes, rules) < _cost(strict, rules) else strict


def _cost(routes: Sequence[Route], rules: StepRules) -> float:
    """What the search goes by: the routes' cost and the price of their steps."""
    return sum(route.cost + rules.price * len(step_legs(rules.region_of, route.stops)) for route in routes)


def _by_region(routes: Sequence[Route]) -> list[list[Route]]:
    regions: dict[int, list[Route]] = {}
    for route in routes:
        regions.setdefault(route.region, []).append(route)
    return list(regions.values())


def _drafts(routes: Sequence[Route]) -> list[DraftRoute]:
    return [DraftRoute(route.stops, route.depot, route.name) for route in routes]


def _with_remainders_moved(
    strict: list[Route], shares: np.ndarray, searcher: BorderSearcher, progress: Progress
) -> list[Route]:
    """The routes after the remainders have moved. If a chain does not pay after all, a warier choice is tried."""
    tried = []
    for wary, part in ((False, progress.part(0, 0.8)), (True, progress.part(0.8, 1))):
        pools = _pools_of_remainders(strict, shares, searcher.data, searcher.rules, wary)
        routes, all_paid = _with_pools(strict, pools, searcher, part)
        tried.append(routes)
        if all_paid or searcher.data.settings.time_limit is not None:
            break
    return min(tried, key=lambda routes: sum(route.cost for route in routes))


def _pools_of_remainders(
    strict: list[Route], shares: np.ndarray, data: ProblemData, rules: StepRules, wary: bool
) -> list[BorderSearch]:
    """A search for each region that hands on a remainder, or takes one in."""
    regions = _by_region(strict)
    pools = hand_over(regions, shares, data, rules, wary)
    pool_of = np.full(len(shares), -1)
    for index, stops in enumerate(pools):
        pool_of[stops] = index
    pieces: dict[int, list[DraftRoute]] = {}
    changed: set[int] = set()
    for home, routes in enumerate(regions):
        for draft in _drafts(routes):
            for pool in np.unique(pool_of[draft.stops]).tolist():
                pieces.setdefault(pool, []).append(draft._replace(stops=draft.stops[pool_of[draft.stops] == pool]))
                changed |= {home, pool} if pool != home else set()

    def solve(pool: RegionProblem, drafts: list[DraftRoute], budget: SearchBudget) -> list[DraftRoute]:
        # A route too long for one table cannot be searched.
        if len(pool.stops) > MOST_STOPS * vehicles_for(shares[pool.stops].sum()):
            return drafts
        return route_pool(pool, drafts, shares, rules.region_of, budget)

    return [BorderSearch("pool", pieces[pool], solve) for pool in sorted(changed) if pool in pieces]


def _kept_pools(tasks: list[RegionTask], strict: list[Route]) -> list[BorderSearch]:
    """A search for each task whose stops are not those of its strict routes, since a kept route steps."""

    def solve(task: RegionTask, pool: RegionProblem, _: list[DraftRoute], budget: SearchBudget) -> list[DraftRoute]:
        if task.kept and task.current_route_of is not None:
            return repaired(pool, task.kept, task.current_route_of, budget)
        return paper_routes(pool)

    as_they_are = {np.sort(np.concatenate([each.stops for each in routes])).tobytes() for routes in _by_region(strict)}
    changed = [task for task in tasks if task.stops.tobytes() not in as_they_are]
    return [BorderSearch("kept", [DraftRoute(task.stops)], partial(solve, task)) for task in changed]


def _with_pools(
    strict: list[Route], pools: list[BorderSearch], searcher: BorderSearcher, progress: Progress
) -> tuple[list[Route], bool]:
    """The routes, with each chain of pools in the place of its strict routes if it pays; and whether all did."""
    pools = sorted(pools, key=lambda pool: -len(pool.stops))
    found = searcher.run(pools, _FOR_POOLS, progress)
    route_of = np.full(len(searcher.data.demand), -1)
    for index, route in enumerate(strict):
        route_of[route.stops] = index
    # A chain is all the strict routes and pools that share stops, directly or through others.
    links = [
        (index, len(strict) + number) for number, pool in enumerate(pools) for index in np.unique(route_of[pool.stops])
    ]
    chain = components(len(strict) + len(pools), *np.array(links, dtype=np.int64).reshape(-1, 2).T)
    changes = []
    for each in np.unique(chain[len(strict) :]):
        old = [strict[index] for index in np.flatnonzero(chain[: len(strict)] == each)]
        results = [found[index] for index in np.flatnonzero(chain[len(strict) :] == each)]
        if None not in results:
            new = [route for result in results for route in result or ()]
            changes.append((_cost(old, searcher.rules) - _cost(new, searcher.rules), old, new))

    # Chains were chosen on estimates. One that falls short of its steps' price stays if it still saves a vehicle and
    # money, and the plan as a whole pays for its steps.
    routes, surplus, all_paid = strict, 0.0, None not in found
    for gain, old, new in sorted(changes, key=lambda change: -change[0]):
        saves = saving(old, new)
        if gain > 0 or (surplus + gain > 0 and saves["routes"] > 0 and saves["total_cost"] > 0):
            routes, surplus = _swapped(routes, old, new), surplus + gain
        else:
            all_paid = False
    return routes, all_paid


def _swapped(routes: list[Route], old: list[Route], new: list[Route]) -> list[Route]:
    gone = set(old)
    return [route for route in routes if route not in gone] + new


def _with_groups_searched(
    routes: list[Route], shares: np.ndarray, searcher: BorderSearcher, progress: Progress
) -> list[Route]:
    """The routes after each seed's group has been searched. A group that saves a vehicle is looked at again."""
    rules, settings = searcher.rules, searcher.data.settings
    allowance = math.inf if settings.effort == "thorough" else _STOPS_IN_GROUPS
    picker, is_timed = GroupPicker(shares, rules.region_of, rules.points, allowance), settings.time_limit is not None

    def solve(group: RegionProblem, drafts: list[DraftRoute], budget: SearchBudget) -> list[DraftRoute]:
        most_routes = UNLIMITED if may_add_vehicles(group) else len(drafts)
        return searched(group, drafts, budget, most_routes, searcher.current_route_of)

    for turn in range(_MOST_ROUNDS):
        groups = picker.next_round(routes)
        searches = [BorderSearch("group", _drafts(group), solve) for group in groups]
        share = _FOR_GROUPS / 2 ** (turn + 1) if is_timed else _FOR_GROUPS
        for group, found in zip(
            groups, searcher.run(searches, share, progress.part(1 - 0.5**turn, 1 - 0.5 ** (turn + 1)))
        ):
            better = found if found and _cost(found, rules) < _cost(group, rules) else group
            routes = _swapped(routes, group, better)
            picker.searched.update(better if len(better) >= len(group) else ())
        if not groups:
            break
    return routes


def _evened_again(
    routes: list[Route], strict: list[Route], searcher: BorderSearcher, progress: Progress
) -> list[Route]:
    """The routes, with the work made even once more in each region that the pass has changed."""

    def solve(region: RegionProblem, drafts: list[DraftRoute], budget: SearchBudget) -> list[DraftRoute]:
        return evened(region, drafts, budget, searcher.current_route_of)

    changed = [group for group in _by_region(routes) if not set(group) <= set(strict)]
    searches = [BorderSearch("even", _drafts(group), solve) for group in changed]
    for group, found in zip(changed, searcher.run(searches, _FOR_EVEN_WORK, progress)):
        routes = _swapped(routes, group, found or group)
    return routes
