"""The routes that the search starts from."""

from __future__ import annotations

import numpy as np

from ..cluster.balanced import balance, density_centres, spread
from ..cluster.kmeans import fewest_routes, members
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


def best_start(territory: Territory, paper: list[Run], steps_per_stop: float) -> list[Run]:
    """The paper's routes or, if cheaper once within the limits, balanced clusters or savings."""
    terms = territory.terms
    is_compact = terms.settings.spread_cost > 0 and len(territory.stops) >= _COMPACT_ROUTE * len(paper)
    if terms.most_time < UNLIMITED or (is_compact and len(paper) == 1):
        return paper
    rival = _balanced(territory, int(np.clip(steps_per_stop / 40, 2, 12))) if is_compact else _savings(territory)
    if max(len(run.stops) for run in rival) > MOST_STOPS:
        return paper
    (rival_cost, rival), (paper_cost, _) = _feasible(territory, rival), _feasible(territory, paper)
    needs_more_vehicles = terms.settings.vehicle_cost > 0 and len(rival) > len(paper)
    return rival if rival_cost < paper_cost and not needs_more_vehicles else paper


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
    return territory.sequenced([Run(territory.stops[cluster]) for cluster in members(min(labels, key=rough_cost))], 0)


def _feasible(territory: Territory, runs: list[Run]) -> tuple[float, list[Run]]:
    cost, feasible = 0.0, []
    for group in neighbourhoods(runs, territory.travel.xy):
        district = territory.district(group)
        if any(breaks_limits(district, run) for run in group):
            search = Search(district, group, territory.seed)
            make_feasible(search)
            group = search.runs()
        cost += sum(map(district.cost, group))
        feasible += group
    return cost, feasible
