"""Travel as the crow flies."""

from __future__ import annotations

import numpy as np
from scipy.spatial.distance import cdist

from ..geometry.polyline import norm
from .base import DrivenPath, Travel


class StraightTravel(Travel):
    """Straight legs at one speed, with nothing in the way."""

    def table(self, stops: np.ndarray, timed: bool) -> tuple[np.ndarray, np.ndarray | None]:
        metres = self._metres(stops)
        return metres, metres / self.metres_an_hour if timed else None

    def round_trip_hours(self, stops: np.ndarray) -> np.ndarray:
        return 2 * cdist(self.xy[stops], self.xy[self.depots]).min(axis=1) / self.metres_an_hour

    def trace(self, sites: np.ndarray) -> DrivenPath:
        path = self.xy[sites]
        return DrivenPath(path, np.arange(len(sites)), norm(path[1:] - path[:-1]) / self.metres_an_hour)

    def local_key(self, stops: np.ndarray) -> object:
        return None

    def _metres(self, stops: np.ndarray) -> np.ndarray:
        xy = self.xy[np.append(stops, self.depots)]
        return cdist(xy, xy)
