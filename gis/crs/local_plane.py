"""The plane that the solver works on: true metres round the city's middle, whatever the layers' CRSs."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from qgis.core import QgsUnitTypes

from ..interop.geometries import from_wkb
from ..interop.qt import METRES, crs_from
from .antimeridian import Seam, SeamlessProjection, seam_near
from .projection import Projection

# A line is straight in its own CRS only. Pieces this short bend by millimetres.
LONGEST_PIECE_M = 500.0
_LOCAL = (
    'PROJCS["Barrier Routes local",GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],'
    'PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]],PROJECTION["Azimuthal_Equidistant"],'
    'PARAMETER["latitude_of_center",{latitude:.1f}],PARAMETER["longitude_of_center",{longitude:.1f}],'
    'PARAMETER["false_easting",0],PARAMETER["false_northing",0],UNIT["metre",1]]'
)


def metres_a_unit(crs: str) -> float:
    return QgsUnitTypes.fromUnitToUnitFactor(crs_from(crs).mapUnits(), METRES) if crs else 1.0


@dataclass(frozen=True)
class LocalPlane:
    """The plane in metres that the solver works on, with the transforms to and from it.

    `crs` is the retailers' and the output's. `local` is the plane's; empty if `crs` is not on earth.
    `centre` is its longitude and latitude.
    """

    crs: str
    local: str
    centre: tuple[float, float] = (0.0, 0.0)

    @classmethod
    def around(cls, crs: str, longitude: float, latitude: float) -> LocalPlane:
        """The plane that is equidistant from this place. At 100 km it is wrong by 4 cm a km.

        Its centre is rounded, so that it rarely moves.
        """
        return cls(
            crs, _LOCAL.format(longitude=longitude, latitude=latitude), (round(longitude, 1), round(latitude, 1))
        )

    def inward(self, crs: str) -> Projection:
        return Projection(crs, self.local) if self.local else Projection("", "", metres_a_unit(crs))

    def outward(self) -> Projection:
        if not self.local:
            return Projection("", "", 1 / metres_a_unit(self.crs))
        seam = self.seam(self.crs)
        return Projection(self.local, self.crs) if seam is None else SeamlessProjection(self.local, self.crs, seam)

    def seam(self, crs: str) -> Seam | None:
        return seam_near(crs, *self.centre)

    def in_one_piece(self, xy: np.ndarray) -> np.ndarray:
        """Points in the retailers' CRS, all on the city's side of the 180th meridian."""
        seam = self.seam(self.crs)
        return xy if seam is None else seam.points(xy)

    def wkb_outward(self, shapes: list[Any]) -> list[bytes | None]:
        """Shapely lines and polygons as multi-part geometry in the retailers' CRS."""
        projection, found = self.outward(), []
        for shape in shapes:
            geometry = from_wkb(shape.wkb).densifyByDistance(LONGEST_PIECE_M + 50)
            geometry.convertToMultiType()
            found.append(bytes(geometry.asWkb()) if projection.geometry(geometry) and not geometry.isEmpty() else None)
        return found
