"""Keeps a city that straddles the 180th meridian in one piece, by letting x run on past the map's edge."""

from __future__ import annotations

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from qgis.core import QgsGeometry, QgsPoint

from .projection import Projection, wgs84

# No plan reaches further than this from its middle, but near a pole.
_NEAR_DEGREES = 30


class Seam(NamedTuple):
    """Where a CRS is cut: x repeats itself after `period`, and the city lies round `middle`."""

    period: float
    middle: float

    def points(self, xy: np.ndarray) -> np.ndarray:
        """The points, each on the city's side of the cut."""
        turns = np.round((xy[:, 0] - self.middle) / self.period)
        return np.column_stack([xy[:, 0] - turns * self.period, xy[:, 1]])

    def geometry(self, geometry: QgsGeometry) -> None:
        """Move a geometry's vertices to the city's side of the cut, in place."""
        box = geometry.boundingBox()
        if max(self.middle - box.xMinimum(), box.xMaximum() - self.middle) > self.period / 2:
            given = np.array([(vertex.x(), vertex.y()) for vertex in geometry.vertices()])
            moved = self.points(given)
            for index in np.flatnonzero(moved[:, 0] != given[:, 0]).tolist():
                geometry.moveVertex(QgsPoint(*moved[index]), index)


class SeamlessProjection(Projection):
    """A transform whose results are all on the city's side of the target's cut."""

    def __init__(self, source: str, target: str, seam: Seam) -> None:
        super().__init__(source, target)
        self._seam = seam

    def points(self, xy: Any) -> np.ndarray:
        return self._seam.points(super().points(xy))

    def geometry(self, geometry: QgsGeometry) -> bool:
        has_a_place = super().geometry(geometry)
        if has_a_place and not geometry.isEmpty():
            self._seam.geometry(geometry)
        return has_a_place


def within_the_map(degrees: np.ndarray) -> np.ndarray:
    """Points with their longitudes from -180 to 180 again, as a GPS device needs them."""
    return Seam(360, 0).points(degrees)


@lru_cache(64)
def seam_near(crs: str, longitude: float, latitude: float) -> Seam | None:
    """The CRS's cut, if it has one at the 180th meridian and this place is near it."""
    if not crs or abs(longitude) < 180 - _NEAR_DEGREES:
        return None
    east, west, middle, beside = Projection(wgs84(), crs).points(
        [(180, latitude), (-180, latitude), (longitude, latitude), (179, latitude)]
    )[:, 0]
    # Only where x grows evenly with the longitude, as in degrees and on a web map, can it run on.
    return Seam(east - west, middle) if np.isclose(east - west, 360 * (east - beside)) else None
