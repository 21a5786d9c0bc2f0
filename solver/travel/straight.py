"""Straight legs, and what every kind of travel offers."""

from __future__ import annotations

import copy
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from ..findings import Finding
from ..geometry.polyline import norm
from ..progress import Progress


class Way(NamedTuple):
    """The way through some sites: its vertices, each site's row among them, and the hours of each leg.

    `trespasses` says that it had to go straight over a must-divide line.
    """

    path: np.ndarray
    visits: np.ndarray
    hours: np.ndarray
    trespasses: bool = False


class Travel:
    """Sites are the retailers, by their index, and after them the depots."""

    def __init__(self, xy: np.ndarray, depots: np.ndarray, metres_an_hour: float) -> None:
        self.xy, self.depots, self.metres_an_hour = xy, depots, metres_an_hour
        self.unreachable: dict[int, Finding] = {}
        self.warnings: list[Finding] = []
        self.road_joins = ""
        self._progress = Progress()

    def watched_by(self, progress: Progress) -> Travel:
        """The same ways, for a job that may be cancelled. A Travel itself outlives its first job."""
        watched = copy.copy(self)
        watched._progress = progress
        return watched

    def sites_of(self, stops: np.ndarray, depot: int) -> np.ndarray:
        return np.concatenate([self.depots[[depot]], stops, self.depots[[depot]]])

    def table(self, stops: np.ndarray, timed: bool) -> tuple[np.ndarray, np.ndarray | None]:
        """Metres between all of the stops and then the depots, for choosing by; and hours, if `timed`."""
        metres = self._metres(stops)
        return metres, metres / self.metres_an_hour if timed else None

    def round_trip_hours(self, stops: np.ndarray) -> np.ndarray:
        """To each stop alone and back, from the best depot."""
        return 2 * cdist(self.xy[stops], self.xy[self.depots]).min(axis=1) / self.metres_an_hour

    def trace(self, sites: np.ndarray) -> Way:
        path = self.xy[sites]
        return Way(path, np.arange(len(sites)), norm(path[1:] - path[:-1]) / self.metres_an_hour)

    def local_key(self, stops: np.ndarray) -> object:
        """Equal when the legs among these stops and the depots are the same as before."""
        return None

    def _metres(self, stops: np.ndarray) -> np.ndarray:
        xy = self.xy[np.append(stops, self.depots)]
        return cdist(xy, xy)
