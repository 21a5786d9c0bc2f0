"""A day's first routes, grown one van at a time from the edge of the town inwards."""

from __future__ import annotations

import numpy as np

from ...cluster.balanced import Pinned, balance
from ...cluster.kmeans import members
from ...kernels.general.clock import NOWHERE
from .fleet_search import FleetSearch

# A van is full when so many retailers in a row have not fitted.
_PATIENCE = 25
_MOST_KINDS_TRIED = 5
_VANS_BETWEEN_TRIALS = 6
_NEARLY_FULL = 0.9


def grow(search: FleetSearch, tier: np.ndarray) -> None:
    """Fill van after van with the retailers nearest to the farthest that is left. A lower `tier` is served first."""
    part, visits = search.part, search.visits
    search.load([], idle=len(visits))
    state, van = search.state, 0
    pool, patch = np.array([kind.pool for kind in part.kinds]), part.patch_of[visits.row]
    ranking: list[int] = []
    for seed in np.lexsort((-np.asarray(state.visits.remoteness), tier)).tolist():
        if state.shift[seed] != NOWHERE:
            continue
        is_left = np.asarray(state.kinds.taken)[pool] < search.stock[pool]
        kinds = np.flatnonzero(part.able[visits.row[seed]] & is_left).tolist()
        if not kinds:
            continue
        others = np.flatnonzero((search.shift_of == NOWHERE) & (patch == patch[seed]))
        others = others[np.lexsort((part.distance[visits.row[seed], visits.row[others]], others != seed, tier[others]))]
        tiers = np.split(others, np.flatnonzero(np.diff(tier[others])) + 1)

        ranking = [kind for kind in ranking if kind in kinds]
        if len(kinds) > 1 and (not ranking or van % _VANS_BETWEEN_TRIALS == 0):
            ranking = _ranked(search, van, kinds, tiers)
        _fill(search, van, (ranking or kinds)[0], tiers)
        van += state.busy_days[van] > 0


def regrow_compactly(search: FleetSearch) -> None:
    """Share the retailers out again among the same vans, in round clusters. Some may be left absent."""
    part, visits, vans = search.part, search.visits, search.vans()
    search.load(vans)
    van_of, xy, weight = search.shift_of, part.subproblem.xy[visits.row], weights(search)
    # Those who need a skill stay with their van.
    is_free = (part.problem.needs[visits.stop] == 0) & (van_of != NOWHERE)
    kind = np.array([van.kind for van in vans])
    for group in members(part.patch_of[visits.row]):
        free, fixed = group[is_free[group]], group[~is_free[group] & (van_of[group] != NOWHERE)]
        here = np.unique(van_of[np.append(free, fixed)])
        if len(here) < 2 or len(free) == 0:
            continue
        held, pinned = _held(here, van_of, np.append(free, fixed), weight, xy), _held(here, van_of, fixed, weight, xy)
        full = np.array([held.weight[kind[here] == each].max() for each in kind[here]])
        room = full * max(held.weight.sum() / full.sum() * 1.002, 1 - weight[free].mean() / full.mean())
        centres = held.sum_xy / held.stops[:, None]
        van_of[free] = here[balance(xy[free], weight[free], room, centres, part.progress, pinned)]

    search.load([van._replace(days=((),)) for van in vans])
    for index, van in enumerate(vans):
        mine = np.flatnonzero(van_of == index)
        if len(mine):
            search.make_kind(index, van.kind)
            search.fill_van(hardest_first(search, mine), index)


def weights(search: FleetSearch) -> np.ndarray:
    """What each visit takes of a van: its demand where loads fill the vans, and else the same for all."""
    state = search.state
    demand = search.part.problem.loads[search.visits.stop, 1].astype(float)
    busy = np.flatnonzero(np.asarray(state.shifts.count) > 0)
    kinds = [search.part.kinds[state.kind[van]] for van in busy]
    fill = np.asarray(state.shifts.carried)[busy] / [float(kind.capacity[1]) * kind.trips for kind in kinds]
    if len(busy) == 0 or np.quantile(fill, 0.7) < _NEARLY_FULL:
        return np.ones(len(demand))
    return demand / demand.mean() + 1e-3


def hardest_first(search: FleetSearch, visits: np.ndarray) -> np.ndarray:
    """The visits in an order for inserting: those that need a skill, then by their windows, and else as by lot."""
    problem, stops = search.part.problem, search.visits.stop[visits]
    open_time = [sum(closes - opens for opens, closes in windows) for windows in problem.windows[stops]]
    lot = np.random.default_rng(problem.data.settings.seed).permutation(len(visits))
    return visits[np.lexsort((lot, open_time, problem.needs[stops] == 0))]


def _held(vans: np.ndarray, van_of: np.ndarray, visits: np.ndarray, weight: np.ndarray, xy: np.ndarray) -> Pinned:
    label, count = np.searchsorted(vans, van_of[visits]), len(vans)
    sums = np.column_stack([np.bincount(label, xy[visits, axis], count) for axis in (0, 1)])
    return Pinned(np.bincount(label, weight[visits], count), np.bincount(label, minlength=count), sums)


def _fill(search: FleetSearch, van: int, kind: int, tiers: list[np.ndarray]) -> None:
    rules = search.rules
    search.make_kind(van, kind)
    search.set_rules(rules._replace(retypes=False))
    for visits in tiers:
        search.fill_van(visits, van, _PATIENCE)
    search.set_rules(rules)


def _ranked(search: FleetSearch, van: int, kinds: list[int], tiers: list[np.ndarray]) -> list[int]:
    """The kinds, by what a trial with each costs for what it serves."""
    part, shifts = search.part, search.state.shifts
    mean_demand = max(float(part.problem.loads[search.visits.stop, 1].mean()), 1.0)
    away = part.distance[part.sites, search.visits.row[tiers[0][0]]]

    def rough_price(kind: int) -> float:
        each = part.kinds[kind]
        return (each.fixed_cost + 2 * part.travel_prices[kind] * away[kind]) / each.capacity[1] / each.trips

    prices = {}
    for kind in sorted(kinds, key=rough_price)[:_MOST_KINDS_TRIED]:
        _fill(search, van, kind, tiers)
        served = shifts.count[van] + shifts.carried[van] / mean_demand
        prices[kind] = shifts.cost[van] / served if served else np.inf
        search.clear(van)
    return sorted(prices, key=prices.__getitem__)
