"""Finds the points that have no other between them."""

from __future__ import annotations

import numpy as np
from scipy.spatial import Delaunay


def neighbour_indexes(xy: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The two ends of each edge of Delaunay's triangulation. Of points on one spot, only one has edges."""
    if len(xy) < 4:
        return np.triu_indices(len(xy), 1)
    # Far corners give the triangulation an inside even when all the points are on one line.
    reach = 100 * (np.ptp(xy, axis=0).max() or 1.0)
    corners = reach * np.array([[-1.0, -1.1], [1.2, -1.0], [1.0, 1.3], [-1.4, 1.0]])
    starts, second = Delaunay(np.vstack([xy - xy[0], corners])).vertex_neighbor_vertices
    first = np.repeat(np.arange(len(xy) + 4), np.diff(starts))
    real = (first < second) & (second < len(xy))
    return first[real], second[real]
