"""The pass across borders: from the strict routes to cheaper ones, of which a few step into another region."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from ...geometry.network import components
from ...geometry.polyline import norm
from ...language import tr
from ...model.results import Route
from ...progress import Progress
from ...routing.evaluation import cost_of, evaluate, routes_of
from ...routing.problem import Problem
from ...routing.shares import vehicle_shares
from ...routing.vehicle_day import VehicleDay, days_of, keeping, stops_of
from ...search.cluster.kmeans import members
from ...search.leg_table import MOST_STOPS
from ...search.subproblem import Aim, Subproblem
from ..report.totals import saving
from ..searcher import Searcher, swapped
from ..subproblems import by_neighbourhood, kept_in_regions
from ..within_regions import STRICT_SHARE_OF_TIME, absent_but_servable
from .chains import ChainChooser
from .gateways import GatewayFinder
from .groups import GroupPicker
from .sketches import Sketcher

# Shares of the time limit, or of the iterations that routing the same stops strictly takes.
_FOR_POOLS, _FOR_GROUPS, _FOR_EVEN_WORK, _FOR_NEIGHBOURHOODS = 0.3, 0.3, 0.3, 0.7
_TREES, _MOST_CHOICES, _MOST_ROUNDS = 3, 3, 8
# Groups that can save no vehicle gain little, so only the dearest are searched.
_STOPS_IN_GROUPS = 2000
_STOPS_IN_PLAY = MOST_STOPS - 400


def cross_borders(searcher: Searcher, strict: list[VehicleDay], progress: Progress) -> list[VehicleDay]:
    """Days that serve more than the `strict` ones, or cost less with each step's price counted in; or else those."""
    problem = searcher.problem
    if not problem.has_a_vehicle_a_route:
        return _with_neighbourhoods_searched(searcher, strict, progress) if strict else strict
    if len(strict) < 2:
        return strict
    shares = vehicle_shares(routes_of(problem, strict), problem)
    if searcher.today:
        pools = _kept_pools(searcher, strict)
        found = _run(searcher, pools, _FOR_POOLS, progress.part(0, 0.5))
        days, _ = _with_chains_that_pay(problem, strict, pools, found)
    else:
        days = _with_remainders_moved(searcher, strict, shares, progress.part(0, 0.5))
    days = _with_groups_searched(searcher, days, shares, progress.part(0.5, 0.95))
    if problem.settings.even:
        days = _evened_again(searcher, days, strict, progress.part(0.95, 1))
    return min(strict, days, key=lambda each: searcher.score(searcher.stops, each))


def _run(
    searcher: Searcher, subproblems: Sequence[Subproblem], share: float, progress: Progress
) -> list[list[VehicleDay]]:
    return searcher.run(subproblems, share, progress, tr("Crossing borders to save vehicles"))


def _subproblem(searcher: Searcher, aim: Aim, start: Sequence[VehicleDay]) -> Subproblem:
    return Subproblem(aim, np.sort(stops_of(start)), searcher.stock, searcher.problem.borders, start)


def _by_region(searcher: Searcher, days: Sequence[VehicleDay]) -> list[list[VehicleDay]]:
    regions: dict[int, list[VehicleDay]] = {}
    for day in days:
        regions.setdefault(evaluate(searcher.problem, day).routes[0].region, []).append(day)
    return list(regions.values())


def _with_neighbourhoods_searched(searcher: Searcher, days: list[VehicleDay], progress: Progress) -> list[VehicleDay]:
    """Where vehicles differ or are shared, no region has a remainder of its own. So all of them are searched again."""
    problem, absent = searcher.problem, absent_but_servable(searcher, days, progress)
    neighbourhoods = by_neighbourhood(problem, days, absent, searcher.stock)
    on_a_border = [each for each in neighbourhoods if np.ptp(problem.borders.region_of[each.stops])]
    share = 1 - STRICT_SHARE_OF_TIME if problem.settings.time_limit else _FOR_NEIGHBOURHOODS
    for subproblem, found in zip(on_a_border, _run(searcher, on_a_border, share, progress)):
        days = searcher.with_the_better(days, subproblem, found)
    return days


def _with_remainders_moved(
    searcher: Searcher, strict: list[VehicleDay], shares: np.ndarray, progress: Progress
) -> list[VehicleDay]:
    """The days after the remainders have moved. If a chain does not pay as routed, the choice is made again."""
    problem = searcher.problem
    routes = [_in_play(routes_of(problem, days), shares, problem) for days in _by_region(searcher, strict)]
    finder = GatewayFinder(routes, shares, problem)
    sketcher = Sketcher(routes, shares, finder.spread, problem, progress)
    is_timed, tried = problem.settings.time_limit is not None, [strict]
    chooser = ChainChooser(finder, sketcher)
    for turn in range(1 if is_timed else _MOST_CHOICES):
        pools = chooser.choose(1 if is_timed or turn else _TREES)
        subproblems = [_rebuild(searcher, strict, pool.stops, shares) for pool in pools]
        # Searched less than the strict routes were, a pool would lose by that alone.
        part = progress.part(1 - 0.3**turn, 1 - 0.3 ** (turn + 1))
        found = _run(searcher, subproblems, _FOR_POOLS if is_timed else 1.0, part)
        days, all_paid = _with_chains_that_pay(problem, strict, subproblems, found)
        tried.append(days)
        for pool, own in zip(pools, found):
            sketcher.correct(pool, routes_of(problem, own))
        if all_paid or progress.hurried():
            break
    return min(tried, key=partial(cost_of, problem))


def _in_play(routes: Sequence[Route], shares: np.ndarray, problem: Problem) -> list[Route]:
    """The routes of a region that may change: the emptiest, and as many round it as one search can hold with guests.

    To gather the last crumbs of room from all over a huge region would take long, and save less than a vehicle.
    """
    centres = np.array([problem.borders.points[route.stops].mean(axis=0) for route in routes])
    emptiest = np.argmin([shares[route.stops].sum() for route in routes])
    nearest = np.argsort(norm(centres - centres[emptiest]), kind="stable")
    stops = np.cumsum([len(routes[index].stops) for index in nearest])
    return [routes[index] for index in np.sort(nearest[stops <= max(_STOPS_IN_PLAY, stops[0])])]


def _rebuild(searcher: Searcher, strict: list[VehicleDay], stops: np.ndarray, shares: np.ndarray) -> Subproblem:
    """The subproblem of a region that hands on a remainder, or takes one in, and then has these stops."""
    pieces = keeping(strict, np.isin(np.arange(searcher.problem.size), stops))
    # The pieces of one route go to several pools, and so to several vehicles.
    start = [VehicleDay.of_one_trip(day.type, *day.trips[0]) for day in pieces]
    return _subproblem(searcher, Aim.REBUILD, start)._replace(shares=shares)


def _kept_pools(searcher: Searcher, strict: list[VehicleDay]) -> list[Subproblem]:
    """A subproblem for each region whose stops are not those of its strict routes, since a kept route steps."""
    problem, served = searcher.problem, np.sort(stops_of(strict))
    region_of, today = kept_in_regions(problem.borders, searcher.today, whole=True)
    as_they_are = {np.sort(stops_of(days)).tobytes() for days in _by_region(searcher, strict)}
    return [
        _subproblem(searcher, Aim.ROUTE, keeping(today, np.isin(np.arange(problem.size), stops)))._replace(stops=stops)
        for stops in (served[each] for each in members(region_of[served]))
        if stops.tobytes() not in as_they_are
    ]


def _with_chains_that_pay(
    problem: Problem, strict: list[VehicleDay], pools: list[Subproblem], found: list[list[VehicleDay]]
) -> tuple[list[VehicleDay], bool]:
    """The days, with each chain of pools in the place of its strict routes if it pays; and whether all did."""
    day_of = np.full(problem.size, -1)
    for index, day in enumerate(strict):
        day_of[stops_of([day])] = index
    # A chain is all the strict routes and pools that share stops, directly or through others.
    links = [(day, len(strict) + index) for index, pool in enumerate(pools) for day in np.unique(day_of[pool.stops])]
    chain = components(len(strict) + len(pools), *np.array(links, dtype=np.int64).reshape(-1, 2).T)
    changes = []
    for each in np.unique(chain[len(strict) :]):
        old = [strict[index] for index in np.flatnonzero(chain[: len(strict)] == each)]
        new = days_of(found[index] for index in np.flatnonzero(chain[len(strict) :] == each))
        gain = cost_of(problem, old) - cost_of(problem, new) if len(stops_of(new)) == len(stops_of(old)) else -math.inf
        changes.append((gain, old, new))
    # Chains were chosen on estimates. One that falls short of its steps' price stays if it still saves a vehicle and
    # money, and the plan as a whole pays for its steps.
    days, surplus, all_paid = strict, 0.0, True
    for gain, old, new in sorted(changes, key=lambda change: -change[0]):
        saves = saving(routes_of(problem, old), routes_of(problem, new))
        if gain > 0 or (surplus + gain > 0 and saves["routes"] > 0 and saves["total_cost"] > 0):
            days, surplus = swapped(days, old, new), surplus + gain
        else:
            all_paid = False
    return days, all_paid


def _with_groups_searched(
    searcher: Searcher, days: list[VehicleDay], shares: np.ndarray, progress: Progress
) -> list[VehicleDay]:
    """The days after each seed's group has been searched. A group that saves a vehicle is looked at again."""
    problem, settings = searcher.problem, searcher.problem.settings
    allowance = math.inf if settings.effort == "thorough" else _STOPS_IN_GROUPS
    picker = GroupPicker(shares, problem.borders.region_of, problem.borders.points, allowance)
    for turn in range(_MOST_ROUNDS):
        rounds_groups = picker.next_round(routes_of(problem, days))
        groups = [_subproblem(searcher, Aim.IMPROVE, [days[index] for index in group]) for group in rounds_groups]
        share = _FOR_GROUPS / 2 ** (turn + 1) if settings.time_limit else 1.0
        part = progress.part(1 - 0.5**turn, 1 - 0.5 ** (turn + 1))
        for group, found in zip(groups, _run(searcher, groups, share, part)):
            better = min(group.start, found, key=partial(searcher.score, group.stops))
            days = swapped(days, group.start, better)
            picker.mark_searched(routes_of(problem, better if len(better) >= len(group.start) else ()))
        if not groups:
            break
    return days


def _evened_again(
    searcher: Searcher, days: list[VehicleDay], strict: list[VehicleDay], progress: Progress
) -> list[VehicleDay]:
    """The days, with the work made even once more in each region that the pass has changed."""
    unchanged = {stops_of([day]).tobytes() for day in strict}
    regions = [
        _subproblem(searcher, Aim.EVEN_OUT, own)
        for own in _by_region(searcher, days)
        if any(stops_of([day]).tobytes() not in unchanged for day in own)
    ]
    for region, found in zip(regions, _run(searcher, regions, _FOR_EVEN_WORK, progress)):
        days = swapped(days, region.start, found) if len(stops_of(found)) == len(region.stops) else days
    return days
