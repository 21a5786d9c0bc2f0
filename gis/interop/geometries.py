"""Between QGIS's geometries and shapely's."""

from __future__ import annotations

import logging
from typing import Any

from qgis.core import QgsGeometry
from shapely import wkb
from shapely.errors import ShapelyError

# shapely 1.8 also logs each error that it raises, which would reach the terminal.
logging.getLogger("shapely").addHandler(logging.NullHandler())


def from_wkb(data: bytes) -> QgsGeometry:
    geometry = QgsGeometry()
    geometry.fromWkb(data)
    return geometry


def to_shapely(geometry: QgsGeometry) -> Any:
    """The geometry for shapely, or None. GEOS refuses a line of one vertex or an open ring, which QGIS can mend."""
    for attempt in range(2):
        try:
            return wkb.loads(bytes((geometry.makeValid() if attempt else geometry).asWkb()))
        except ShapelyError:
            continue
    return None
