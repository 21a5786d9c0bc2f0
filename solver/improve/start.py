"""The routes that the search starts from."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..cluster.balanced import balance, density_centres, spread
from ..cluster.kmeans import fewest_routes, members
from ..cluster.paper import paper_routes
from ..cluster.savings import savings
from ..district import MOST_STOPS, Run, neighbourhoods
from ..geometry.polyline import norm
from ..terms import UNLIMITED
from ..territory import Territory
from .refine import make_feasible
from .search import Search
from .squeeze import breaks_limits

# With fewer stops a route than this, the legs matter more than the spread.
_COMPACT_ROUTE = 12


def may_add_vehicles(territory: Territory) -> bool:
    """The paper's count is the most, but it knows one depot only, and always has a price on a vehicle."""
    return territory.terms.settings.vehicle_cost == 0 or len(territory.travel.depots) > 1


def best_start(territory: Territory, paper: list[Run], steps_per_stop: float) -> list[Run]:
    """The paper's routes, or a rival that is cheaper once it is within the limits."""
    rivals = [
        _feasible(territory, runs, in_order)
        for runs, in_order in _rivals(territory, paper, steps_per_stop)
        if max(len(run.stops) for run in runs) <= MOST_STOPS
    ]
    rivals = [(cost, runs) for cost, runs in rivals if len(runs) <= len(paper) or may_add_vehicles(territory)]
    return min([(sum(map(territory.cost, paper)), paper), *rivals], key=lambda each: each[0])[1]


def _rivals(territory: Territory, paper: list[Run], steps_per_stop: float) -> Iterator[tuple[list[Run], bool]]:
    """Each with whether its stops are in order."""
    terms, catchments = territory.terms, members(_from_depots(territory).argmin(axis=1))
    if len(catchments) > 1:
        yield [run for each in catchments for run in paper_routes(territory.part(territory.stops[each]))], True
    if terms.most_time < UNLIMITED:
        return
    if terms.settings.spread_cost == 0 or len(territory.stops) < _COMPACT_ROUTE * len(paper):
        yield _savings(territory), True
    elif len(paper) > 1:
        yield _balanced(territory, int(np.clip(steps_per_stop / 40, 2, 12))), False


def _from_depots(territory: Territory) -> np.ndarray:
    return norm(territory.travel.xy[territory.stops, None] - territory.travel.xy[territory.travel.depots])


def _savings(territory: Territory) -> list[Run]:
    terms, stops, away = territory.terms, territory.stops, _from_depots(territory)
    routes = savings(
        territory.travel.xy[stops], away.min(axis=1), terms.demand[stops], terms.capacity, terms.most_stops
    )
    return [Run(stops[route], int(away[route[[0, -1]]].sum(axis=0).argmin())) for route in routes]


def _balanced(territory: Territory, tries: int) -> list[Run]:
    """Load counts, or stops do, whichever fills the vehicles first."""
    terms, xy, demand = territory.terms, territory.travel.xy[territory.stops], territory.terms.demand[territory.stops]
    count, prices = fewest_routes(demand, terms.capacity, terms.most_stops), terms.settings
    by_load = demand.sum() / terms.capacity >= len(demand) / terms.most_stops
    weight = demand / terms.capacity if by_load else np.full(len(demand), 1 / terms.most_stops)
    weight = weight + 1e-3 / len(weight)
    room = max(1 - weight.mean(), weight.sum() / count * 1.0005)
    rng, home = np.random.default_rng(territory.seed), _from_depots(territory).min(axis=1)

    def rough_cost(label: np.ndarray) -> float:
        excess = (np.bincount(label, weight) - 1).clip(0).sum() / weight.mean()
        legs = 2 * sum(home[cluster].min() for cluster in members(label))
        return prices.km_cost * legs + prices.spread_cost * spread(xy, label) * (1 + 2 * excess / len(xy))

    labels = (
        balance(xy, weight, room, density_centres(xy, weight, count, rng), territory.progress) for _ in range(tries)
    )
    return [Run(territory.stops[cluster]) for cluster in members(min(labels, key=rough_cost))]


def _feasible(territory: Territory, runs: list[Run], in_order: bool) -> tuple[float, list[Run]]:
    cost, feasible = 0.0, []
    for group in neighbourhoods(runs, territory.travel.xy):
        district = territory.district(group)
        if not in_order:
            group = [district.sequenced(run, afresh=True, persistence=0) for run in group]
        if any(breaks_limits(district, run) for run in group):
            search = Search(district, group, territory.seed)
            make_feasible(search)
            group = search.runs()
        cost += sum(map(district.cost, group))
        feasible += group
    return cost, feasible
