"""A table of legs on which draft routes are judged and put in order."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...engine import Engine
from ...geometry.bisect import bisect
from ...geometry.polyline import spread
from ...progress import Progress
from ...routing.borders import Borders
from ...routing.problem import Problem
from ...routing.units import FOREVER, PER_METRE
from ..leg_table import MOST_STOPS, LegTable
from ..sequence.tour import shortest_tour
from .draft import DraftRoute


def neighbourhoods(drafts: Sequence[DraftRoute], xy: np.ndarray, turn: float = 0.0) -> list[list[DraftRoute]]:
    """The routes in groups that lie together, each small enough for one table."""
    centres = np.array([xy[draft.stops].mean(axis=0) for draft in drafts])
    sizes = np.array([len(draft.stops) for draft in drafts])
    most = MOST_STOPS if sizes.sum() <= MOST_STOPS else 0.7 * MOST_STOPS
    return [[drafts[index] for index in group] for group in bisect(centres, sizes, most, turn)]


class DraftTable(LegTable):
    """A table of legs, with the plain search's quick tests of a route. They are held to the evaluation by a test."""

    def __init__(
        self, stops: np.ndarray, problem: Problem, borders: Borders, engine: Engine, progress: Progress
    ) -> None:
        super().__init__(stops, problem, borders)
        self.engine, self.progress = engine, progress

    def ring(self, draft: DraftRoute) -> np.ndarray:
        """The rows of the route's depot and then of its stops."""
        return np.append(self.depots[draft.depot], self.rows(draft.stops))

    def duration(self, draft: DraftRoute) -> int:
        ring = self.ring(draft)
        driving = 0 if self.time is None else self.time[ring, np.roll(ring, -1)].sum(dtype=np.int64)
        return int(driving + self.problem.service[draft.stops].sum())

    def cost(self, draft: DraftRoute) -> float:
        ring, prices = self.ring(draft), self.problem.settings
        metres = self.distance[ring, np.roll(ring, -1)].sum(dtype=np.int64) / PER_METRE
        spread_m = spread(self.xy[ring[1:]])
        return prices.vehicle_cost + (self.km_price * metres + prices.spread_cost * spread_m) / 1000

    def breaks_limits(self, draft: DraftRoute) -> bool:
        """Whether the route is too much for the vehicle."""
        vehicle = self.problem.fleet.largest
        if self.problem.demand[draft.stops].sum() > vehicle.most_demand or len(draft.stops) > vehicle.most_stops:
            return True
        return vehicle.longest < FOREVER and self.duration(draft) > vehicle.longest

    def sequenced(self, draft: DraftRoute, afresh: bool, persistence: float = 1.0) -> DraftRoute:
        """The route in the order that Lin–Kernighan finds, from the depot that serves it most cheaply."""
        rows, best = self.rows(draft.stops), draft
        if afresh:
            outward = self.distance[np.ix_(self.depots, rows)].min(axis=1).astype(np.int64)
            homeward = self.distance[np.ix_(rows, self.depots)].min(axis=0)
            best = draft._replace(depot=int((outward + homeward).argmin()))
        for _ in self.depots:
            ring = self.ring(best)
            start = None if afresh else np.arange(len(ring))
            cost = self.distance[np.ix_(ring, ring)]
            order = shortest_tour(cost, self.engine, self.problem.settings.seed, self.progress, start, persistence)
            ordered = best._replace(stops=best.stops[order[1:] - 1])
            best, afresh = self._at_best_depot(ordered), False
            if best.depot == ordered.depot:
                break
        return best

    def _at_best_depot(self, draft: DraftRoute) -> DraftRoute:
        if len(self.depots) == 1:
            return draft
        first = self.rows(draft.stops)
        last = np.roll(first, 1)
        extra = self.distance[np.ix_(self.depots, first)].astype(np.int64) + self.distance[np.ix_(last, self.depots)].T
        extra -= self.distance[last, first]
        depot, start = np.unravel_index(extra.argmin(), extra.shape)
        if extra[depot, start] >= extra[draft.depot, 0]:
            return draft
        return draft._replace(stops=np.roll(draft.stops, -int(start)), depot=int(depot))
