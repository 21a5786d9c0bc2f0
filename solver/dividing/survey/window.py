"""The rectangle of ground whose roads are read."""

from __future__ import annotations

import math
from typing import Callable, NamedTuple

import numpy as np

from ...geometry import polyline
from ...model.settings import Settings

LEAST_MARGIN_M = 2000.0
_MARGIN_SHARE = 0.2
_PAST_A_KERB_M = 1000.0
# Edges lie this far off round numbers, where the vertices of drawn roads do not.
_ASKEW_M = 0.3719
_POINTS_ON_THE_RIM = 400


class Window(NamedTuple):
    """A rectangle, in metres. Its *rim* runs anticlockwise from the south-west corner."""

    west: float
    south: float
    east: float
    north: float

    @classmethod
    def of(cls, points: np.ndarray) -> Window:
        return cls(*points.min(axis=0).tolist(), *points.max(axis=0).tolist())

    @property
    def size(self) -> tuple[float, float]:
        return self.east - self.west, self.north - self.south

    @property
    def rim(self) -> np.ndarray:
        """The corners as a closed ring."""
        west, south, east, north = self
        return np.array([(west, south), (east, south), (east, north), (west, north), (west, south)])

    def grown(self, x: float, y: float) -> Window:
        """The window with so many metres more on both sides, in each direction."""
        return Window(self.west - x, self.south - y, self.east + x, self.north + y)

    def moved(self, move: Callable[[np.ndarray], np.ndarray]) -> Window | None:
        """A rectangle round the window in other coordinates; None if those are cut or end there."""
        along = move(polyline.at(self.rim, np.linspace(0, 2 * sum(self.size), _POINTS_ON_THE_RIM)))
        xy = np.vstack([along, move(self.rim)])
        if not np.isfinite(xy).all() or polyline.norm(np.diff(along, axis=0)).max() > max(Window.of(xy).size) / 4:
            return None
        return Window.of(xy)

    def holds(self, points: np.ndarray) -> np.ndarray:
        return ((points >= self[:2]) & (points <= self[2:])).all(axis=1)


def window_round(ground: np.ndarray, depots: np.ndarray, settings: Settings) -> Window:
    """The window that is tried first. Its edges move in steps, so that most edits leave it as it is."""
    side = max(Window.of(ground).size)
    margin = max(LEAST_MARGIN_M + _MARGIN_SHARE * side, max(settings.road_reach, settings.walk) + _PAST_A_KERB_M)
    step = 2.0 ** math.floor(math.log2(margin / 2))
    steps = np.divide(Window.of(np.vstack([ground, depots])).grown(margin, margin), step)
    return Window(*(np.append(np.floor(steps[:2]), np.ceil(steps[2:])) * step + _ASKEW_M).tolist())
