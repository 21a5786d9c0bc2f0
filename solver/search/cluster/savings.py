"""Clarke and Wright's savings: the better start when routes are short or spread costs little."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ...geometry.polyline import norm
from ..sequence.paths import Paths

_NEIGHBOURS = 60


def savings(xy: np.ndarray, home: np.ndarray, demand: np.ndarray, capacity: int, most_stops: int) -> list[np.ndarray]:
    """Routes in order, by straight distances. `home` is each retailer's distance from its depot."""
    count = len(xy)
    width = min(_NEIGHBOURS + 1, count)
    other = cKDTree(xy).query(xy, width)[1].ravel()
    one = np.repeat(np.arange(count), width)
    one, other = np.divmod(np.unique(np.minimum(one, other) * count + np.maximum(one, other)), count)
    order = np.argsort(norm(xy[one] - xy[other]) - home[one] - home[other], kind="stable")
    paths, load, size = Paths(count), demand.tolist(), [1] * count
    for a, b in zip(one[order].tolist(), other[order].tolist()):
        if paths.can_join(a, b) and load[a] + load[b] <= capacity and size[a] + size[b] <= most_stops:
            first, last = paths.join(a, b)
            load[first] = load[last] = load[a] + load[b]
            size[first] = size[last] = size[a] + size[b]
    return [np.array(paths.from_end(end)) for end in paths.ends() if end <= paths.far_end[end]]
