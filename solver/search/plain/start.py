"""The routes that the search starts from."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...geometry.polyline import norm
from ...geometry.polyline import spread as spread_of_route
from ...routing.units import FOREVER, UNLIMITED
from ..cluster.balanced import balance, density_centres, spread
from ..cluster.kmeans import fewest_routes, members
from ..cluster.savings import savings
from ..leg_table import MOST_STOPS
from ..sequence.tour import hasty_tour
from .draft import DraftRoute
from .paper import paper_clusters, paper_routes
from .refine import make_feasible
from .region import RegionProblem
from .search import PlainSearch
from .table import DraftTable, neighbourhoods

# With fewer stops a route than this, the legs matter more than the spread.
_COMPACT_ROUTE = 12
_FEWEST_TRIES = 2
# A rival that saves this share of its travel in spread alone is taken without a look at the paper's travel.
_CLEAR_LEAD = 0.005


class Start(NamedTuple):
    """Routes to start from, their cost, and the most routes that the search may use.

    `may_shed` is false where it is already known that fewer vehicles are out of a brief search's reach.
    """

    drafts: list[DraftRoute]
    cost: float
    most_routes: int
    may_shed: bool = True


def may_add_vehicles(region: RegionProblem) -> bool:
    """Whether the search may use more vehicles than the paper's method.

    That method knows one depot only, and always has a price on a vehicle.
    """
    return region.problem.settings.vehicle_cost == 0 or len(region.travel.depots) > 1


def favours_compact_routes(region: RegionProblem, routes: int) -> bool:
    """Whether clustering first makes a good start for so many routes."""
    return region.problem.settings.spread_cost > 0 and len(region.stops) >= _COMPACT_ROUTE * routes


def best_start(region: RegionProblem, paper: list[DraftRoute], iterations_per_stop: float) -> list[DraftRoute]:
    """The paper's routes, or a rival that is cheaper once it is within the limits."""
    rivals = [
        within_limits(region, drafts, in_order)
        for drafts, in_order in _rivals(region, paper, iterations_per_stop)
        if max(len(draft.stops) for draft in drafts) <= MOST_STOPS
    ]
    rivals = [(cost, drafts) for cost, drafts in rivals if len(drafts) <= len(paper) or may_add_vehicles(region)]
    return min([(sum(map(region.remembered_cost, paper)), paper), *rivals], key=lambda each: each[0])[1]


def thrifty_start(region: RegionProblem) -> Start | None:
    """The best start, with the paper's clusters sequenced only if they may win; None where they must be anyway.

    Sequencing them takes longer than a brief search, and clusters that are clearly more compact nearly always win.
    """
    vehicle, prices, xy = region.vehicle, region.problem.settings, region.travel.xy
    fewest = fewest_routes(region.problem.demand[region.stops], vehicle.most_demand, vehicle.most_stops)
    if fewest < 2 or vehicle.longest < FOREVER or len(region.travel.depots) > 1:
        return None
    clusters = paper_clusters(region, region.stops, fewest, vehicle.most_stops)
    if not favours_compact_routes(region, len(clusters)):
        return None
    rival = _balanced(region, _FEWEST_TRIES)
    if max(len(draft.stops) for draft in (*clusters, *rival)) > MOST_STOPS:
        return None
    cost, rival = within_limits(region, rival, False, hastily=True)
    most_routes = UNLIMITED if may_add_vehicles(region) else len(clusters)

    def without_travel(drafts: list[DraftRoute]) -> float:
        metres = sum(spread_of_route(xy[draft.stops]) for draft in drafts)
        return prices.vehicle_cost * len(drafts) + prices.spread_cost * metres / 1000

    starts = [Start(rival, cost, most_routes)] if len(rival) <= most_routes else []
    lead, travel = without_travel(clusters) - without_travel(rival), cost - without_travel(rival)
    if not starts or lead < _CLEAR_LEAD * travel:
        cost, paper = within_limits(region, clusters, False, hastily=True)
        starts.append(Start(paper, cost, most_routes))
    best, demand = min(starts, key=lambda start: start.cost), region.problem.demand[region.stops]
    # The rival has just failed to fit the fewest vehicles. With less than a stop's room in all, so would another try.
    is_hopeless = (
        len(best.drafts) == fewest + 1 <= len(rival) and fewest * vehicle.most_demand - demand.sum() < demand.mean()
    )
    return best._replace(may_shed=not is_hopeless)


def _rivals(
    region: RegionProblem, paper: list[DraftRoute], iterations_per_stop: float
) -> Iterator[tuple[list[DraftRoute], bool]]:
    """Other starts than the paper's, each with whether its stops are in order."""
    problem, catchments = region.problem, members(_from_depots(region).argmin(axis=1))
    if len(catchments) > 1:
        yield [draft for each in catchments for draft in paper_routes(region.part(region.stops[each]))], True
    if problem.fleet.largest.longest < FOREVER:
        return
    if not favours_compact_routes(region, len(paper)):
        yield _savings(region), True
    elif len(paper) > 1:
        yield _balanced(region, int(np.clip(iterations_per_stop / 40, _FEWEST_TRIES, 12))), False


def _from_depots(region: RegionProblem) -> np.ndarray:
    return norm(region.travel.xy[region.stops, None] - region.travel.xy[region.travel.depots])


def _savings(region: RegionProblem) -> list[DraftRoute]:
    problem, stops, away = region.problem, region.stops, _from_depots(region)
    routes = savings(
        region.travel.xy[stops],
        away.min(axis=1),
        problem.demand[stops],
        problem.fleet.largest.most_demand,
        problem.fleet.largest.most_stops,
    )
    return [DraftRoute(stops[route], int(away[route[[0, -1]]].sum(axis=0).argmin())) for route in routes]


def _balanced(region: RegionProblem, tries: int) -> list[DraftRoute]:
    """Compact clusters of equal load or of equally many stops, whichever fills the vehicles first."""
    problem, xy, demand = region.problem, region.travel.xy[region.stops], region.problem.demand[region.stops]
    count, prices = (
        fewest_routes(demand, problem.fleet.largest.most_demand, problem.fleet.largest.most_stops),
        problem.settings,
    )
    by_load = demand.sum() / problem.fleet.largest.most_demand >= len(demand) / problem.fleet.largest.most_stops
    weight = (
        demand / problem.fleet.largest.most_demand
        if by_load
        else np.full(len(demand), 1 / problem.fleet.largest.most_stops)
    )
    weight = weight + 1e-3 / len(weight)
    room = max(1 - weight.mean(), weight.sum() / count * 1.0005)
    rng, home = np.random.default_rng(region.seed), _from_depots(region).min(axis=1)

    def rough_cost(label: np.ndarray) -> float:
        excess = (np.bincount(label, weight) - 1).clip(0).sum() / weight.mean()
        legs = 2 * sum(home[cluster].min() for cluster in members(label))
        return prices.km_cost * legs + prices.spread_cost * spread(xy, label) * (1 + 2 * excess / len(xy))

    labels = (balance(xy, weight, room, density_centres(xy, weight, count, rng), region.progress) for _ in range(tries))
    return [DraftRoute(region.stops[cluster]) for cluster in members(min(labels, key=rough_cost))]


def within_limits(
    region: RegionProblem, drafts: list[DraftRoute], in_order: bool, hastily: bool = False
) -> tuple[float, list[DraftRoute]]:
    """The routes made feasible, with their cost. Unless they are `in_order`, they are sequenced first."""
    cost, feasible = 0.0, []
    for group in neighbourhoods(drafts, region.travel.xy):
        table = region.table(group)
        if not in_order:
            group = [_sequenced(table, draft, hastily) for draft in group]
        if any(table.breaks_limits(draft) for draft in group):
            search = PlainSearch(table, group, region.seed)
            make_feasible(search)
            group = search.drafts()
        cost += sum(map(table.cost, group))
        feasible += group
    return cost, feasible


def _sequenced(table: DraftTable, draft: DraftRoute, hastily: bool) -> DraftRoute:
    if not hastily:
        return table.sequenced(draft, afresh=True, persistence=0)
    ring, seed = table.ring(draft), table.problem.settings.seed
    order = hasty_tour(table.distance[np.ix_(ring, ring)], table.engine, seed, table.progress)
    return draft._replace(stops=draft.stops[order[1:] - 1])
