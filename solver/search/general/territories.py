"""A week's first routes: a compact territory for each vehicle, cut into a patch for each day."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...geometry.polyline import norm
from ...kernels.general.clock import NOWHERE
from ..cluster.balanced import Pinned, balance, density_centres
from ..cluster.kmeans import members
from .grow import hardest_first, weights
from .search import GeneralSearch

# Where time fills the vehicles, a second visit's detour needs room that the trial did not count.
_FOR_DETOURS, _FOR_PACKING = 1.05, 1.01
# The lightest day's work, as a share of the mean day's.
_LIGHTEST_DAY = 0.96


class _Share(NamedTuple):
    """Some of one vehicle's days, from the `first` in the order of `_turns`, given to one group of retailers."""

    vehicle: int
    first: int
    days: int


def draw_territories(search: GeneralSearch, trial: GeneralSearch) -> None:
    """Load the week's first routes. `trial` has put all the visits on one day, to see how many routes they fill."""
    visits, firsts = search.visits, search.visits.firsts
    route_of, weight = trial.shift_of, weights(trial)
    served = firsts[route_of[firsts] != NOWHERE]
    type_of = np.asarray(trial.state.type)[route_of]
    label = search.tables.patch_of[visits.row] * len(search.tables.types) + type_of
    groups = [served[group] for group in members(label[served])] if len(served) else []
    margin = _FOR_DETOURS if search.rules.timed and np.ptp(weight) == 0 else _FOR_PACKING
    work = np.zeros(len(groups))
    for index, group in enumerate(groups):
        routes = np.unique(route_of[group])
        in_all = np.bincount(route_of[route_of != NOWHERE], weight[route_of != NOWHERE])[routes]
        # The lightest route is the one that the others left over.
        full = np.sort(in_all)[min(len(routes) - 1, 1) :].mean()
        work[index] = margin * weight[group] @ visits.count[group] / full if len(routes) > 1 else 1.0
    wanted = [max(math.ceil(each), int(visits.count[group].max())) for each, group in zip(work, groups)]
    types, shares = _share_out_vehicles(search, [int(type_of[group[0]]) for group in groups], wanted, work)

    vehicle_of, turn_of = np.full(len(visits), NOWHERE), np.zeros(len(visits), dtype=np.int64)
    for group, mine in zip(groups, shares):
        for share, territory in zip(mine, _territories(search, group, weight, mine) if mine else ()):
            vehicle_of[territory] = share.vehicle
            turn_of[territory] = share.first + _patches(search, territory, weight, share.days)
    search.load([], idle=len(types) + 5)
    for vehicle, vehicle_type in enumerate(types):
        search.make_type(vehicle, vehicle_type)
    _fill_days(search, vehicle_of, _days_of(search, vehicle_of, turn_of))


def _share_out_vehicles(
    search: GeneralSearch, type_of: list[int], wanted: list[int], work: np.ndarray
) -> tuple[list[int], list[list[_Share]]]:
    """Each vehicle's type, and each group's shares: whole vehicles first, and then some days of a shared one."""
    cycle, left = search.days, search.stock.copy()
    types: list[int] = []
    loads: list[dict[int, int]] = []
    pieces = [(cycle, group) for group, days in enumerate(wanted) for _ in range(days // cycle)]
    pieces += sorted(((days % cycle, group) for group, days in enumerate(wanted) if days % cycle), reverse=True)
    for days, group in pieces:
        vehicle_type = type_of[group]
        fitting = [
            load for load, own in zip(loads, types) if own == vehicle_type and sum(load.values()) + days <= cycle
        ]
        if fitting:
            fitting[0][group] = days
        elif left[search.tables.types[vehicle_type].pool] > 0:
            left[search.tables.types[vehicle_type].pool] -= 1
            types.append(vehicle_type)
            loads.append({group: days})
    shares: list[list[_Share]] = [[] for _ in wanted]
    # Even the day with the fewest routes must carry nearly its share, so some groups get more days than they fill.
    given = np.array(wanted)
    for _ in range(cycle * math.ceil(_LIGHTEST_DAY * work.sum() / cycle) - sum(wanted)):
        options = [(load, group) for load in loads if sum(load.values()) < cycle for group in load]
        if options:
            load, group = max(options, key=lambda option: work[option[1]] / given[option[1]])
            load[group] += 1
            given[group] += 1
    for vehicle, load in enumerate(loads):
        for (group, days), first in zip(load.items(), np.cumsum([0, *load.values()]).tolist()):
            shares[group].append(_Share(vehicle, first, days))
    return types, shares


def _territories(
    search: GeneralSearch, group: np.ndarray, weight: np.ndarray, shares: list[_Share]
) -> list[np.ndarray]:
    """The group's retailers by share. One with several visits goes to a whole vehicle, where there is one."""
    xy, count = search.tables.xy[search.visits.row[group]], search.visits.count[group]
    days, work = np.array([share.days for share in shares]), weight[group] * count
    label = _clusters(search, xy, work, days)
    is_whole = days == search.days
    is_pinned = (count > 1) & ~is_whole[label] & is_whole.any()
    whole = [index for index in np.flatnonzero(is_whole) if (label == index).any()]
    if is_pinned.any() and whole and not is_pinned.all():
        centres = np.array([xy[label == k].mean(axis=0) if (label == k).any() else xy[0] for k in range(len(days))])
        is_pinned = count > 1
        label[is_pinned] = np.where(
            is_whole[label], label, np.array(whole)[norm(xy[:, None] - centres[whole]).argmin(axis=1)]
        )[is_pinned]
        pinned = Pinned(np.bincount(label[is_pinned], work[is_pinned], len(days)))
        room = days / days.sum() * work.sum() * 1.002
        if not is_pinned.all():
            label[~is_pinned] = balance(xy[~is_pinned], work[~is_pinned], room, centres, search.tables.progress, pinned)
    return [group[label == index] for index in range(len(shares))]


def _clusters(search: GeneralSearch, xy: np.ndarray, weight: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Each point's cluster, of which the weights are as these `sizes`."""
    if len(sizes) == 1 or len(xy) <= len(sizes):
        return np.arange(len(xy)) % len(sizes)
    centres = density_centres(xy, weight, len(sizes), np.random.default_rng(search.tables.problem.settings.seed))
    centres = np.resize(centres, (len(sizes), 2))
    return balance(xy, weight, sizes / sizes.sum() * weight.sum() * 1.002, centres, search.tables.progress)


def _patches(search: GeneralSearch, territory: np.ndarray, weight: np.ndarray, days: int) -> np.ndarray:
    """Each retailer's patch, numbered round the territory's middle."""
    if len(territory) == 0:
        return territory
    xy = search.tables.xy[search.visits.row[territory]]
    label = _clusters(search, xy, weight[territory], np.ones(days))
    east, north = (np.bincount(label, axis - axis.mean(), days) for axis in xy.T)
    return np.argsort(np.argsort(np.arctan2(north, east), kind="stable"))[label]


def _turns(cycle: int) -> np.ndarray:
    """The days in an order in which neighbours lie half a cycle apart, so that a second visit is a short detour."""
    turn = np.arange(cycle)
    return turn // 2 + turn % 2 * math.ceil(cycle / 2)


def _days_of(search: GeneralSearch, vehicle_of: np.ndarray, turn_of: np.ndarray) -> np.ndarray:
    """Each patch's day. A vehicle's week is turned so that most may be served on theirs, and then to even the days."""
    cycle, day_of = search.days, _turns(search.days)[turn_of]
    allowed = np.asarray(search.state.visits.days)
    demand, totals = search.tables.problem.demand[search.visits.stop].astype(float), np.zeros(cycle)
    for vehicle in range(vehicle_of.max() + 1):
        mine = np.flatnonzero(vehicle_of == vehicle)
        options = [(day_of[mine] + turn) % cycle for turn in range(cycle)]
        refusals = [np.count_nonzero(allowed[mine] >> days & 1 == 0) for days in options]
        loads = [totals + np.bincount(days, demand[mine], cycle) for days in options]
        best = min(range(cycle), key=lambda turn: (refusals[turn], float(np.square(loads[turn]).sum())))
        day_of[mine], totals = options[best], loads[best]
    return day_of


def _fill_days(search: GeneralSearch, vehicle_of: np.ndarray, day_of: np.ndarray) -> None:
    """Mark each patch out with half of its retailers, let those who have a choice or several visits in, and finish."""
    has_choice = (search.visits.count > 1) | (np.asarray(search.state.visits.days) >> day_of & 1 == 0)
    for vehicle in range(vehicle_of.max() + 1):
        mine = hardest_first(search, np.flatnonzero(vehicle_of == vehicle))
        plain = mine[~has_choice[mine]]
        patches = {vehicle * search.days + day: plain[day_of[plain] == day] for day in range(search.days)}
        for shift, patch in patches.items():
            search.fill(patch[: (len(patch) + 1) // 2], shift, shift + 1)
        others = mine[has_choice[mine]]
        search.fill_vehicle(others[np.argsort(-search.visits.count[others], kind="stable")], vehicle)
        for shift, patch in patches.items():
            search.fill(patch, shift, shift + 1)
        search.fill_vehicle(plain, vehicle)
