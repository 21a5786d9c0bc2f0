"""Cuts a city into parts that can be scheduled side by side, and shares the fleet out among them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ..cluster.kmeans import members
from ..geometry.bisect import bisect
from ..geometry.polyline import norm
from ..problem.subproblem import MOST_STOPS
from .fleet import PLENTY, Van
from .problem import FleetProblem

_PART_STOPS = 0.7 * MOST_STOPS
_MOST_RESCUED = 600


class Allotment(NamedTuple):
    """Some stops, in rising order, with the vans that now serve them and the `stock` that they may use in all."""

    stops: np.ndarray
    vans: Sequence[Van]
    stock: np.ndarray


def first_parts(
    problem: FleetProblem, stops: np.ndarray, region_of: np.ndarray, today: Sequence[Van], stock: np.ndarray
) -> list[Allotment]:
    """A part for each region; or, where vehicles are shared, for as many neighbouring regions as one table holds."""
    xy, groups = problem.data.travel.xy, []
    for region in (stops[each] for each in members(region_of[stops])):
        most = MOST_STOPS if len(region) <= MOST_STOPS else _PART_STOPS
        groups += [region[piece] for piece in bisect(xy[region], np.ones(len(region)), most)]
    if problem.shares_vehicles:
        groups = [np.sort(np.concatenate([groups[index] for index in bunch])) for bunch in _bunches(groups, xy)]

    part_of = np.full(len(region_of), -1)
    for index, group in enumerate(groups):
        part_of[group] = index
    vans: list[list[Van]] = [[] for _ in groups]
    left = stock.copy()
    for van in today:
        home, pool = int(np.bincount(part_of[van.stops]).argmax()), problem.fleet.kinds[van.kind].pool
        if left[pool] > 0:
            left[pool] -= 1
            vans[home].append(van.keeping(part_of == home))
    return _allotted(problem, groups, vans, stock)


def border_parts(problem: FleetProblem, vans: Sequence[Van], absent: np.ndarray, stock: np.ndarray) -> list[Allotment]:
    """Parts of neighbouring vans, whatever their regions. Each absent retailer joins the nearest."""
    xy = problem.data.travel.xy
    bunches = _bunches([np.unique(van.stops) for van in vans], xy)
    mine = [[vans[index] for index in bunch] for bunch in bunches]
    groups = [np.unique(np.concatenate([van.stops for van in each])) for each in mine]
    nearest = cKDTree([xy[group].mean(axis=0) for group in groups]).query(xy[absent])[1]
    for index, group in enumerate(groups):
        groups[index] = np.union1d(group, absent[nearest == index][: max(MOST_STOPS - len(group), 0)])
    return _allotted(problem, groups, mine, stock)


def rescue_part(problem: FleetProblem, vans: Sequence[Van], absent: np.ndarray, stock: np.ndarray) -> Allotment:
    """A part for the most important of the absent: with all idle vans, those that serve the less important, and those
    near by."""
    xy, level = problem.data.travel.xy, problem.level
    first = absent[level[absent].argmax()]
    absent = absent[np.lexsort((norm(xy[absent] - xy[first]), -level[absent]))][:_MOST_RESCUED]
    lesser = np.array([np.mean(level[van.stops] < level[first]) for van in vans])
    away = np.array([norm(xy[van.stops] - xy[first]).min() for van in vans])
    by_lesser = [index for index in np.argsort(-lesser, kind="stable").tolist() if lesser[index] > 0]
    by_distance = np.argsort(away, kind="stable").tolist()
    order = list(dict.fromkeys([*(each for pair in zip(by_lesser, by_distance) for each in pair), *by_distance]))
    sizes = np.cumsum([len(np.unique(vans[index].stops)) for index in order])
    mine = [vans[index] for index, size in zip(order, sizes) if size + len(absent) <= MOST_STOPS]
    stops = np.unique(np.concatenate([absent, *(van.stops for van in mine)]))
    return Allotment(stops, mine, stock - problem.fleet.taken_by(vans) + problem.fleet.taken_by(mine))


def _bunches(groups: Sequence[np.ndarray], xy: np.ndarray) -> list[np.ndarray]:
    """The groups' indexes, in bunches that lie together and fit one table."""
    sizes, centres = np.array([len(group) for group in groups]), np.array([xy[group].mean(axis=0) for group in groups])
    found, waiting = [], [np.arange(len(groups))]
    while waiting:
        bunch = waiting.pop()
        if len(bunch) == 1 or sizes[bunch].sum() <= MOST_STOPS:
            found.append(bunch)
        else:
            waiting += [bunch[piece] for piece in bisect(centres[bunch], sizes[bunch], _PART_STOPS)]
    return found


def _allotted(
    problem: FleetProblem, groups: list[np.ndarray], vans: Sequence[Sequence[Van]], stock: np.ndarray
) -> list[Allotment]:
    """Each group with its own vans, and the idle ones going one by one to where most work is still uncovered."""
    fleet, travel = problem.fleet, problem.data.travel
    shares = np.array([fleet.taken_by(each) for each in vans])
    kinds = [next(kind for kind in fleet.kinds if kind.pool == pool) for pool in range(len(stock))]
    room = np.array([float(kind.capacity[1]) * kind.trips * problem.cycle for kind in kinds])
    work = _work_to_cover(problem, np.concatenate(groups), float(room @ stock))
    nearest_depot = cKDTree(travel.xy[travel.depots]).query(travel.xy[: len(work)])[1]
    is_limited = stock < PLENTY // 2
    shares[:, ~is_limited] = PLENTY
    for pool in sorted(np.flatnonzero(is_limited), key=lambda pool: (kinds[pool].skills == 0, -room[pool])):
        depots = [kind.depot for kind in fleet.kinds if kind.pool == pool]
        at_home = np.where(np.isin(nearest_depot, depots), 1.0, 0.2)
        needs_it = (problem.needs != 0) & (problem.needs & ~kinds[pool].skills == 0)
        wanted = np.array([(work * at_home)[group].sum() for group in groups])
        special = np.array([(work * needs_it)[group].sum() for group in groups])
        for _ in range(min(int(stock[pool] - shares[:, pool].sum()), sum(map(len, groups)))):
            uncovered = special - shares[:, pool] * room[pool] / 2
            if uncovered.max() <= 0:
                uncovered = wanted / (shares[:, is_limited] @ room[is_limited] + room[pool] / 2)
            shares[uncovered.argmax(), pool] += 1
    return [Allotment(*each) for each in zip(groups, vans, shares)]


def _work_to_cover(problem: FleetProblem, stops: np.ndarray, room: float) -> np.ndarray:
    """Each retailer's demand in a cycle; next to nothing for those whom the whole fleet has no room for."""
    work = (problem.loads[:, 1] + 1.0) * problem.visits
    order = stops[np.lexsort((work[stops], -problem.level[stops]))]
    work[order[np.cumsum(work[order]) > room]] *= 1e-3
    return work
