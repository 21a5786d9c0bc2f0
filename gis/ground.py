"""The plane that the solver works on: true metres round the city's middle, whatever the layers' CRSs."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsGeometry,
    QgsLineString,
    QgsUnitTypes,
)
from qgis.PyQt.QtGui import QTransform

from .geometries import from_wkb
from .qt import METRES, crs_from, wkt_of
from .sheet import vertices_of

# A line is straight in its own CRS only. Pieces this short bend by millimetres.
LONGEST_PIECE_M = 500.0
_BATCH = 20_000
_LOCAL = (
    'PROJCS["Barrier Routes local",GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],'
    'PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]],PROJECTION["Azimuthal_Equidistant"],'
    'PARAMETER["latitude_of_center",{latitude:.1f}],PARAMETER["longitude_of_center",{longitude:.1f}],'
    'PARAMETER["false_easting",0],PARAMETER["false_northing",0],UNIT["metre",1]]'
)


def wgs84() -> str:
    return wkt_of(QgsCoordinateReferenceSystem("EPSG:4326"))


def is_on_earth(crs: str) -> bool:
    return bool(crs) and Projection(crs, wgs84()).is_valid


def metres_a_unit(crs: str) -> float:
    return QgsUnitTypes.fromUnitToUnitFactor(crs_from(crs).mapUnits(), METRES) if crs else 1.0


class Projection:
    """From one CRS (WKT) to another; or, without a `target`, a mere change of unit."""

    def __init__(self, source: str, target: str, scale: float = 1.0) -> None:
        self._scale, self._transform = scale, None
        if source and target and source != target:
            self._transform = QgsCoordinateTransform(
                crs_from(source), crs_from(target), QgsCoordinateTransformContext()
            )
            self._transform.setBallparkTransformsAreAppropriate(True)

    @property
    def is_valid(self) -> bool:
        return self._transform is None or self._transform.isValid()

    def points(self, xy: np.ndarray) -> np.ndarray:
        """NaN for a point that has no place in the target."""
        found = np.asarray(xy, dtype=float).reshape(-1, 2) * self._scale
        rows = np.flatnonzero(np.isfinite(found).all(axis=1))
        if self._transform is not None:
            for start in range(0, len(rows), _BATCH):
                found[rows[start : start + _BATCH]] = self._transformed(found[rows[start : start + _BATCH]])
        found[~(np.abs(found) < 1e12).all(axis=1)] = np.nan
        return found

    def geometry(self, geometry: QgsGeometry) -> bool:
        """In place. False if it has no place in the target."""
        try:
            geometry.transform(self._transform or QTransform.fromScale(self._scale, self._scale))
        except QgsCsException:
            return False
        return geometry.boundingBox().isFinite()

    def _transformed(self, xy: np.ndarray) -> np.ndarray:
        line = QgsLineString(xy[:, 0].tolist(), xy[:, 1].tolist())
        try:
            line.transform(self._transform)
        except QgsCsException:
            return (
                np.vstack([self._transformed(half) for half in np.array_split(xy, 2)]) if len(xy) > 1 else xy * np.nan
            )
        return vertices_of(bytes(line.asWkb()))


@dataclass(frozen=True)
class Ground:
    """`crs` is the retailers' and the output's. `local` is the plane's; empty where `crs` is tied to no place on earth."""

    crs: str
    local: str

    @classmethod
    def around(cls, crs: str, longitude: float, latitude: float) -> Ground:
        """Equidistant from its centre: at 100 km it is wrong by 4 cm a km. The centre is rounded so that it rarely moves."""
        return cls(crs, _LOCAL.format(longitude=longitude, latitude=latitude))

    def inward(self, crs: str) -> Projection:
        return Projection(crs, self.local) if self.local else Projection("", "", metres_a_unit(crs))

    def outward(self) -> Projection:
        return Projection(self.local, self.crs) if self.local else Projection("", "", 1 / metres_a_unit(self.crs))

    def wkb_outward(self, shapes: list[Any]) -> list[bytes | None]:
        """Shapely lines and polygons as multi-part geometry in the retailers' CRS."""
        projection, found = self.outward(), []
        for shape in shapes:
            geometry = from_wkb(shape.wkb).densifyByDistance(LONGEST_PIECE_M + 50)
            geometry.convertToMultiType()
            found.append(bytes(geometry.asWkb()) if projection.geometry(geometry) and not geometry.isEmpty() else None)
        return found
