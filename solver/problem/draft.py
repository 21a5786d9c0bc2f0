"""A route while it is being planned."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..geometry.polyline import norm


class DraftRoute(NamedTuple):
    """A route that is not yet drawn or priced: its retailers in order, its depot's index, and today's name, if any."""

    stops: np.ndarray
    depot: int = 0
    name: str = ""


def spread(xy: np.ndarray) -> float:
    """The sum of the points' straight distances from their centroid, in metres."""
    return float(norm(xy - xy.mean(axis=0)).sum())
