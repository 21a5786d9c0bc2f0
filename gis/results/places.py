"""Points as a person would type them."""

from __future__ import annotations

import numpy as np

from ..crs.projection import is_on_earth
from ..read.locating import in_degrees


def readable_places(xy: np.ndarray, crs: str) -> list[list[float]]:
    """Longitudes and latitudes, or without a CRS the coordinates themselves, to about a metre."""
    return (in_degrees(xy, crs).round(5) if is_on_earth(crs) and len(xy) else xy.round(0)).tolist()
