"""A part of a region that is small enough for a full table of its legs."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .cluster.bisect import bisect
from .engine import Engine
from .geometry.polyline import norm
from .progress import Progress
from .sequence.tour import nearest, shortest_tour
from .terms import LONGEST_LEG, PER_HOUR, PER_METRE, Terms
from .travel.straight import Travel

MOST_STOPS = 3200
_NEAR = 60


class Run(NamedTuple):
    """A route in the making: its retailers in order, its depot's number, and the name that it has today, if any."""

    stops: np.ndarray
    depot: int = 0
    name: str = ""


def neighbourhoods(runs: Sequence[Run], xy: np.ndarray, turn: float = 0.0) -> list[list[Run]]:
    """The runs in groups that lie together and make a district each."""
    centres = np.array([xy[run.stops].mean(axis=0) for run in runs])
    sizes = np.array([len(run.stops) for run in runs])
    most = MOST_STOPS if sizes.sum() <= MOST_STOPS else 0.7 * MOST_STOPS
    return [[runs[index] for index in group] for group in bisect(centres, sizes, most, turn)]


def spread(xy: np.ndarray) -> float:
    return float(norm(xy - xy.mean(axis=0)).sum())


class District:
    """Rows of `distance` and `time` are the stops, in rising order, and then the depots."""

    def __init__(self, stops: np.ndarray, travel: Travel, terms: Terms, engine: Engine, progress: Progress) -> None:
        self.stops, self.terms, self.engine, self.progress = stops, terms, engine, progress
        self.xy = travel.xy[stops]
        self.depots = len(stops) + np.arange(len(travel.depots))
        metres, hours = travel.table(stops, terms.timed)
        metres *= PER_METRE
        metres += 0.5
        self.distance = np.minimum(metres, LONGEST_LEG, out=metres).astype(np.int32)
        self.time = (
            None if hours is None else np.ceil(np.minimum(hours * PER_HOUR - 1e-3, LONGEST_LEG)).astype(np.int32)
        )

    @cached_property
    def near(self) -> np.ndarray:
        """For each stop the rows of its nearest others, nearest first."""
        return nearest(self.distance[: len(self.stops), : len(self.stops)], _NEAR)

    def rows(self, stops: np.ndarray) -> np.ndarray:
        return np.searchsorted(self.stops, stops)

    def ring(self, run: Run) -> np.ndarray:
        return np.append(self.depots[run.depot], self.rows(run.stops))

    def duration(self, run: Run) -> int:
        ring = self.ring(run)
        driving = 0 if self.time is None else self.time[ring, np.roll(ring, -1)].sum(dtype=np.int64)
        return int(driving + self.terms.service[run.stops].sum())

    def cost(self, run: Run) -> float:
        ring, prices = self.ring(run), self.terms.settings
        metres = self.distance[ring, np.roll(ring, -1)].sum(dtype=np.int64) / PER_METRE
        return prices.vehicle_cost + (prices.km_cost * metres + prices.spread_cost * spread(self.xy[ring[1:]])) / 1000

    def sequenced(self, run: Run, afresh: bool, persistence: float = 1.0) -> Run:
        """The run in the order that Lin–Kernighan finds, from the depot that serves it most cheaply."""
        rows, best = self.rows(run.stops), run
        if afresh:
            there_and_back = self.distance[np.ix_(self.depots, rows)].min(axis=1).astype(np.int64)
            best = run._replace(
                depot=int((there_and_back + self.distance[np.ix_(rows, self.depots)].min(axis=0)).argmin())
            )
        for _ in self.depots:
            ring = self.ring(best)
            start = None if afresh else np.arange(len(ring))
            cost = self.distance[np.ix_(ring, ring)]
            order = shortest_tour(cost, self.engine, self.terms.settings.seed, self.progress, start, persistence)
            ordered = best._replace(stops=best.stops[order[1:] - 1])
            best, afresh = self._at_best_depot(ordered), False
            if best.depot == ordered.depot:
                break
        return best

    def _at_best_depot(self, run: Run) -> Run:
        if len(self.depots) == 1:
            return run
        first = self.rows(run.stops)
        last = np.roll(first, 1)
        extra = self.distance[np.ix_(self.depots, first)].astype(np.int64) + self.distance[np.ix_(last, self.depots)].T
        extra -= self.distance[last, first]
        depot, start = np.unravel_index(extra.argmin(), extra.shape)
        if extra[depot, start] >= extra[run.depot, 0]:
            return run
        return run._replace(stops=np.roll(run.stops, -int(start)), depot=int(depot))
