"""Cuts a city into subproblems that can be searched side by side, and shares the fleet out among them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.bisect import bisect
from ..geometry.polyline import norm
from ..routing.borders import Borders, home_region
from ..routing.fleet import DEMAND, PLENTY
from ..routing.problem import Problem
from ..routing.vehicle_day import VehicleDay, cycles_of, days_of, keeping, stops_of
from ..search.cluster.kmeans import members
from ..search.leg_table import MOST_STOPS
from ..search.subproblem import Aim, Subproblem

# What is too large for one table is cut into pieces of this size, which leaves each room to take more in.
_PIECE_STOPS = 0.7 * MOST_STOPS
_MOST_RESCUED = 600
# A table may grow to this many times its usual limit, to keep vehicles whole.
_ROOM_FOR_FOLLOWERS = 1.15


def kept_in_regions(
    borders: Borders, today: Sequence[VehicleDay], whole: bool = False
) -> tuple[np.ndarray, list[VehicleDay]]:
    """Each retailer's region, and today's days with each route inside one.

    A route goes to the region with most of its stops, and takes along those across a mere split; or, if it is kept
    `whole`, all of them.
    """
    region_of, faces = borders.region_of.copy(), borders.faces
    routes, is_kept = [trip.stops for day in today for trip in day.trips], np.ones(len(region_of), dtype=bool)
    for stops in routes:
        home = home_region(region_of, stops)
        region_of[stops[(faces[region_of[stops]] == faces[home]) | whole]] = home
    for stops in routes:
        is_kept[stops[region_of[stops] != home_region(region_of, stops)]] = False
    return region_of, keeping(today, is_kept)


def by_region(
    problem: Problem,
    stops: np.ndarray,
    borders: Borders,
    today: Sequence[VehicleDay],
    stock: np.ndarray,
    most_stops: int,
) -> list[Subproblem]:
    """A subproblem for each region; or, where vehicles are shared, for as many neighbours as one table holds.

    A retailer goes where its vehicle of `today` has most of its stops, so that no vehicle's work is cut in two.
    """
    xy, groups = problem.travel.xy, []
    for region in (stops[each] for each in members(borders.region_of[stops])):
        pieces = bisect(xy[region], np.ones(len(region)), _PIECE_STOPS) if len(region) > most_stops else [slice(None)]
        groups += [np.sort(region[piece]) for piece in pieces]
    if problem.shares_vehicles:
        groups = [np.sort(np.concatenate([groups[index] for index in bunch])) for bunch in _bunches(groups, xy)]
    group_of = np.full(problem.size, -1)
    for index, group in enumerate(groups):
        group_of[group] = index
    cycles = [cycle for cycle in cycles_of(today) if problem.fleet.roster.exists(cycle[0].vehicle)]
    homes = [int(np.bincount(group_of[stops_of(cycle)]).argmax()) for cycle in cycles]
    for cycle, home in zip(cycles, homes):
        if np.count_nonzero(group_of == home) < _ROOM_FOR_FOLLOWERS * most_stops:
            group_of[stops_of(cycle)] = home
    kept: dict[int, list[VehicleDay]] = {index: [] for index in np.unique(group_of[stops]).tolist()}
    for cycle, home in zip(cycles, homes):
        kept.get(home, []).extend(keeping(cycle, group_of == home))
    groups, starts = [np.flatnonzero(group_of == index) for index in kept], list(kept.values())
    stocks = _shared_out(problem, groups, starts, stock)
    return [Subproblem(Aim.ROUTE, group, own, borders, start) for group, own, start in zip(groups, stocks, starts)]


def by_neighbourhood(
    problem: Problem, days: Sequence[VehicleDay], absent: np.ndarray, stock: np.ndarray
) -> list[Subproblem]:
    """Subproblems of neighbouring vehicles, whatever their regions. Each absent retailer joins the nearest."""
    xy, cycles = problem.travel.xy, cycles_of(days)
    bunches = _bunches([np.unique(stops_of(cycle)) for cycle in cycles], xy)
    starts = [days_of(cycles[index] for index in bunch) for bunch in bunches]
    groups = [np.unique(stops_of(start)) for start in starts]
    nearest = cKDTree([xy[group].mean(axis=0) for group in groups]).query(xy[absent])[1]
    for index, group in enumerate(groups):
        groups[index] = np.union1d(group, absent[nearest == index][: max(MOST_STOPS - len(group), 0)])
    stocks = _shared_out(problem, groups, starts, stock)
    return [
        Subproblem(Aim.IMPROVE, group, own, problem.borders, start) for group, own, start in zip(groups, stocks, starts)
    ]


def for_a_rescue(
    problem: Problem, borders: Borders, days: Sequence[VehicleDay], absent: np.ndarray, stock: np.ndarray
) -> Subproblem:
    """A subproblem for the most important of the absent.

    It has all the idle vehicles; and by turns those that serve the less important, and those that are near.
    """
    xy, level, cycles = problem.travel.xy, problem.level, cycles_of(days)
    first = absent[level[absent].argmax()]
    absent = absent[np.lexsort((norm(xy[absent] - xy[first]), -level[absent]))][:_MOST_RESCUED]
    served = [stops_of(cycle) for cycle in cycles]
    lesser = np.array([np.mean(level[stops] < level[first]) for stops in served])
    by_lesser = [index for index in np.argsort(-lesser, kind="stable").tolist() if lesser[index] > 0]
    by_distance = np.argsort([norm(xy[stops] - xy[first]).min() for stops in served], kind="stable").tolist()
    order = list(dict.fromkeys([*(each for pair in zip(by_lesser, by_distance) for each in pair), *by_distance]))
    sizes = np.cumsum([len(np.unique(served[index])) for index in order])
    start = days_of(cycles[index] for index, size in zip(order, sizes) if size + len(absent) <= MOST_STOPS)
    own_stock = stock - problem.fleet.taken_by(days) + problem.fleet.taken_by(start)
    return Subproblem(Aim.IMPROVE, np.union1d(absent, stops_of(start)), own_stock, borders, start)


def _bunches(groups: Sequence[np.ndarray], xy: np.ndarray) -> list[np.ndarray]:
    """The groups' indexes, in bunches that lie together and fit one table."""
    sizes, centres = np.array([len(group) for group in groups]), np.array([xy[group].mean(axis=0) for group in groups])
    found, waiting = [], [np.arange(len(groups))]
    while waiting:
        bunch = waiting.pop()
        if len(bunch) == 1 or sizes[bunch].sum() <= MOST_STOPS:
            found.append(bunch)
        else:
            waiting += [bunch[piece] for piece in bisect(centres[bunch], sizes[bunch], _PIECE_STOPS)]
    return found


def _shared_out(
    problem: Problem, groups: list[np.ndarray], starts: Sequence[Sequence[VehicleDay]], stock: np.ndarray
) -> np.ndarray:
    """Each group's stock: its own vehicles, and the idle ones, which go one by one to where most work is uncovered."""
    fleet, travel = problem.fleet, problem.travel
    shares = np.array([fleet.taken_by(start) for start in starts])
    types = [fleet.types[fleet.types_in(pool)[0]] for pool in range(len(stock))]
    room = np.array([float(each.most_demand) * each.trips * bin(each.days).count("1") for each in types])
    work = _work_to_cover(problem, np.concatenate(groups), float(room @ stock))
    nearest_base = cKDTree(travel.xy[travel.depots]).query(travel.xy[: len(work)])[1]
    is_limited = stock < PLENTY // 2
    shares[:, ~is_limited] = PLENTY
    for pool in sorted(
        np.flatnonzero(is_limited & (stock > 0)), key=lambda pool: (types[pool].skills == 0, -room[pool])
    ):
        bases = [fleet.types[each].depot for each in fleet.types_in(pool)]
        bases += [base for base in (types[pool].home or ())[:2] if base is not None]
        at_home = np.where(np.isin(nearest_base, bases), 1.0, 0.2)
        needs_it = (problem.needs != 0) & (problem.needs & ~types[pool].skills == 0)
        wanted = np.array([(work * at_home)[group].sum() for group in groups])
        special = np.array([(work * needs_it)[group].sum() for group in groups])
        for _ in range(min(int(stock[pool] - shares[:, pool].sum()), sum(map(len, groups)))):
            uncovered = special - shares[:, pool] * room[pool] / 2
            if uncovered.max() <= 0:
                uncovered = wanted / (shares[:, is_limited] @ room[is_limited] + room[pool] / 2)
            shares[uncovered.argmax(), pool] += 1
    return shares


def _work_to_cover(problem: Problem, stops: np.ndarray, room: float) -> np.ndarray:
    """Each retailer's demand in a cycle; next to nothing for those whom the whole fleet has no room for."""
    work = (problem.bulk[:, DEMAND] + 1.0) * problem.visits
    order = stops[np.lexsort((work[stops], -problem.level[stops]))]
    work[order[np.cumsum(work[order]) > room]] *= 1e-3
    return work
