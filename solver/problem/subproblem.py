"""A part of a region that is small enough for a full table of its legs."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..engine import Engine
from ..geometry.bisect import bisect
from ..progress import Progress
from ..search.sequence.tour import nearest, shortest_tour
from .data import ProblemData
from .draft import DraftRoute, spread
from .steps import StepRules
from .units import LONGEST_LEG, PER_HOUR, PER_METRE, UNLIMITED

MOST_STOPS = 3200
_NEAR = 60
_LONGEST_STEP_KM = 500


def neighbourhoods(drafts: Sequence[DraftRoute], xy: np.ndarray, turn: float = 0.0) -> list[list[DraftRoute]]:
    """The routes in groups that lie together, each small enough for one subproblem."""
    centres = np.array([xy[draft.stops].mean(axis=0) for draft in drafts])
    sizes = np.array([len(draft.stops) for draft in drafts])
    most = MOST_STOPS if sizes.sum() <= MOST_STOPS else 0.7 * MOST_STOPS
    return [[drafts[index] for index in group] for group in bisect(centres, sizes, most, turn)]


class Subproblem:
    """A few thousand stops at most, with full tables of the legs among them.

    `distance` is in centimetres and `time` in hundredths of a second. Their rows are the stops, in rising order, and
    then the depots. A step's price is part of `distance`, as the length that costs as much at `km_price`.
    """

    def __init__(self, stops: np.ndarray, data: ProblemData, engine: Engine, progress: Progress) -> None:
        self.stops, self.data, self.engine, self.progress = stops, data, engine, progress
        travel = data.travel
        self.xy = travel.xy[stops]
        self.depots = len(stops) + np.arange(len(travel.depots))
        metres, hours = travel.table(stops, data.timed)
        metres *= PER_METRE
        metres += 0.5
        self.distance = np.minimum(metres, LONGEST_LEG, out=metres).astype(np.int32)
        self.time = (
            None if hours is None else np.ceil(np.minimum(hours * PER_HOUR - 1e-3, LONGEST_LEG)).astype(np.int32)
        )
        self.km_price = data.settings.km_cost
        self._lengths = self.distance[: len(stops), : len(stops)]
        if data.step_rules is not None and np.ptp(data.step_rules.region_of[stops]) > 0:
            self._price_the_steps(data.step_rules)

    @cached_property
    def near(self) -> np.ndarray:
        """For each stop the rows of its nearest others, nearest first, in whatever region they lie."""
        return nearest(self._lengths, _NEAR)

    @cached_property
    def usual_gap(self) -> float:
        """The mean centimetres from a stop to its three nearest others, and a metre at least."""
        gaps = np.take_along_axis(self._lengths, self.near[:, :3], axis=1)
        gaps = gaps[gaps < LONGEST_LEG]
        return max(float(gaps.mean()) if gaps.size else 0.0, PER_METRE)

    def rows(self, stops: np.ndarray) -> np.ndarray:
        """These retailers' rows in the tables."""
        return np.searchsorted(self.stops, stops)

    def ring(self, draft: DraftRoute) -> np.ndarray:
        """The rows of the route's depot and then of its stops."""
        return np.append(self.depots[draft.depot], self.rows(draft.stops))

    def duration(self, draft: DraftRoute) -> int:
        ring = self.ring(draft)
        driving = 0 if self.time is None else self.time[ring, np.roll(ring, -1)].sum(dtype=np.int64)
        return int(driving + self.data.service[draft.stops].sum())

    def cost(self, draft: DraftRoute) -> float:
        ring, prices = self.ring(draft), self.data.settings
        metres = self.distance[ring, np.roll(ring, -1)].sum(dtype=np.int64) / PER_METRE
        spread_m = spread(self.xy[ring[1:]])
        return prices.vehicle_cost + (self.km_price * metres + prices.spread_cost * spread_m) / 1000

    def breaks_limits(self, draft: DraftRoute) -> bool:
        """Whether the route is too much for the vehicle. This is the search's check of a whole route."""
        vehicle = self.data.vehicle
        if self.data.demand[draft.stops].sum() > vehicle.capacity or len(draft.stops) > vehicle.most_stops:
            return True
        return vehicle.most_time < UNLIMITED and self.duration(draft) > vehicle.most_time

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
            order = shortest_tour(cost, self.engine, self.data.settings.seed, self.progress, start, persistence)
            ordered = best._replace(stops=best.stops[order[1:] - 1])
            best, afresh = self._at_best_depot(ordered), False
            if best.depot == ordered.depot:
                break
        return best

    def _price_the_steps(self, rules: StepRules) -> None:
        count, prices, region = len(self.stops), self.data.settings, rules.region_of[self.stops]
        forbidden = rules.forbidden_among(self.stops, self.data.travel)
        self._lengths = np.where(forbidden, LONGEST_LEG, self._lengths)
        # Where driving is almost free, the table is priced higher and shrunk, or a step's length would not fit in it.
        self.km_price = max(
            prices.km_cost, max(rules.price, prices.vehicle_cost, prices.spread_cost) / _LONGEST_STEP_KM
        )
        if self.km_price > prices.km_cost:
            self.distance = (self.distance * (prices.km_cost / self.km_price)).astype(np.int32)
        legs = self.distance[:count, :count]
        step_length = round(rules.price / self.km_price * 1000 * PER_METRE) if rules.price else 0
        np.add(legs, step_length, out=legs, where=region[:, None] != region)
        legs[forbidden | (legs > LONGEST_LEG)] = LONGEST_LEG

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
