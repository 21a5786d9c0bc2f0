"""Coordinate transforms, by GDAL.

QGIS shares one cached object for each CRS among its threads, and empties it when the thread that made it ends
(`QgsCoordinateReferenceSystemPrivate::removeObjectsBelongingToCurrentThread`). Its workers end after 30 idle
seconds, and a `QgsCoordinateTransform` from such a CRS then silently leaves coordinates as they are.
"""

from __future__ import annotations

import contextlib
from functools import lru_cache
from typing import Any

import numpy as np
from osgeo import gdal, ogr, osr
from qgis.core import QgsGeometry
from qgis.PyQt.QtGui import QTransform

from ..interop.gdal_errors import gdal_failures

_BATCH = 20_000


def reference(definition: str) -> Any:
    """GDAL's form of a CRS, with x east and y north; None if `definition` (WKT, PROJ or EPSG:32650) is no CRS."""
    found = osr.SpatialReference()
    # GDAL would also take a file's name or a web address for a definition, and fetch it.
    if definition and "://" not in definition.partition("[")[0]:
        with contextlib.suppress(OSError), gdal_failures():
            if found.SetFromUserInput(definition) == ogr.OGRERR_NONE:
                found.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
                return found
    return None


@lru_cache(64)
def wkt_named(definition: str) -> str:
    """The WKT of a CRS's code or definition; empty if it is no CRS."""
    found = reference(definition)
    return "" if found is None else found.ExportToWkt(["FORMAT=WKT2_2018"])


def wgs84() -> str:
    return wkt_named("EPSG:4326")


@lru_cache(64)
def is_on_earth(crs: str) -> bool:
    return bool(crs) and Projection(crs, wgs84()).is_valid


class Projection:
    """A transform from one CRS (WKT) to another; without both, a mere change of unit. For one thread at a time."""

    def __init__(self, source: str, target: str, scale: float = 1.0) -> None:
        self._scale, self._transform = scale, None
        self._is_needed = bool(source and target and source != target)
        if self._is_needed and None not in (ends := (reference(source), reference(target))):
            with contextlib.suppress(OSError), gdal_failures():
                self._transform = osr.CreateCoordinateTransformation(*ends)

    @property
    def is_valid(self) -> bool:
        return self._transform is not None or not self._is_needed

    def points(self, xy: Any) -> np.ndarray:
        """The points transformed; NaN for one that has no place in the target."""
        found = np.asarray(xy, dtype=float).reshape(-1, 2) * self._scale
        rows = np.flatnonzero(np.isfinite(found).all(axis=1))
        for start in range(0, len(rows) if self._is_needed else 0, _BATCH):
            found[rows[start : start + _BATCH]] = self._transformed(found[rows[start : start + _BATCH]])
        found[~(np.abs(found) < 1e12).all(axis=1)] = np.nan
        return found

    def geometry(self, geometry: QgsGeometry) -> bool:
        """Transform a geometry in place. False if it has no place in the target."""
        if not self._is_needed:
            geometry.transform(QTransform.fromScale(self._scale, self._scale))
            return geometry.boundingBox().isFinite()
        with contextlib.suppress(OSError), gdal_failures():
            moved = ogr.CreateGeometryFromWkb(bytes(geometry.asWkb()))
            if self.is_valid and moved.Transform(self._transform) == ogr.OGRERR_NONE:
                geometry.fromWkb(bytes(moved.ExportToIsoWkb()))
                return geometry.boundingBox().isFinite()
        return False

    def _transformed(self, xy: np.ndarray) -> np.ndarray:
        if self._transform is None:
            return xy * np.nan
        gdal.PushErrorHandler("CPLQuietErrorHandler")
        try:
            return np.array(self._transform.TransformPoints(xy.tolist()))[:, :2]
        except RuntimeError:  # Where GDAL has been told to raise, one bad point spoils the batch.
            halves = np.array_split(xy, 2)
            return np.vstack([self._transformed(half) for half in halves]) if len(xy) > 1 else xy * np.nan
        finally:
            gdal.PopErrorHandler()
