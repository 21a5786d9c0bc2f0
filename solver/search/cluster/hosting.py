"""Compact loads for a region that hosts guests: stops that other regions have handed to it."""

from __future__ import annotations

import numpy as np

from ...geometry.polyline import norm
from ...progress import Progress
from ...routing.shares import vehicles_for
from .balanced import Pinned, balance, density_centres
from .kmeans import members
from .levelling import levelled

# The search can move this many stops out of loads that are too heavy, at little cost.
_STOPS_OVER = 3


def hosted_loads(xy: np.ndarray, share: np.ndarray, region: np.ndarray, seed: int, progress: Progress) -> np.ndarray:
    """Each stop's load, of the fewest that their shares need. A region's guests stay together, and cost one step."""
    if (count := vehicles_for(share.sum())) == 1:
        return np.zeros(len(xy), dtype=np.int64)
    hosts, *parties = sorted(members(region), key=lambda stops: (-share[stops].sum(), stops[0]))
    centres = density_centres(xy, share, count, np.random.default_rng(seed))
    count, label = len(centres), np.full(len(xy), -1)
    for party in parties:
        excess = (_pinned(xy, share, label, count).weight + share[party].sum() - 1).clip(0)
        label[party] = np.lexsort((norm(centres - xy[party].mean(axis=0)), excess))[0]
    is_host, room = label < 0, max(1 - share.mean(), share.sum() / count * 1.0005)
    label[hosts] = balance(xy[hosts], share[hosts], room, centres, progress, _pinned(xy, share, label, count))
    if (np.bincount(label, share) - 1).clip(0).sum() < _STOPS_OVER * share.mean():
        return label
    # Tolls rise too slowly to send a load of the countryside into a full town, and the search cannot mend that.
    return levelled(xy, share, label, is_host)


def _pinned(xy: np.ndarray, share: np.ndarray, label: np.ndarray, count: int) -> Pinned:
    """What the loads hold in the stops that have a label."""
    stops = np.flatnonzero(label >= 0)
    sums = np.column_stack([np.bincount(label[stops], axis, count) for axis in xy[stops].T])
    return Pinned(np.bincount(label[stops], share[stops], count), np.bincount(label[stops], minlength=count), sums)
