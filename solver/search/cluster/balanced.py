"""Compact loads for a given number of vehicles.

The paper's greedy assignment sends the last retailers to whichever far centre has room. Here a full centre
charges a toll instead, which shifts its borders until it holds no more than it may (Sinkhorn's scaling). The
memberships start blurred and are sharpened, which lets the centres settle well.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ...geometry.bisect import bisect
from ...geometry.polyline import norm
from ...progress import Progress
from .kmeans import centroids

_CHOICES = 6
_ROUNDS = 30
# After these the centres move little, and the choices are looked up only now and then.
_RESTLESS_ROUNDS = 4
_TOLL_STEPS = 4
_BLURRED, _SHARP = 0.25, 0.02


def density_centres(xy: np.ndarray, weight: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """Centres as dense as the demand: one for each of `count` equal loads."""
    groups = bisect(xy, weight, weight.sum() / (count - 0.01), rng.uniform(0, np.pi))
    return np.array([xy[group].mean(axis=0) for group in groups])


class Pinned(NamedTuple):
    """What each cluster holds from the start: its weight, its number of retailers, and the sum of their places."""

    weight: Any = 0.0
    stops: Any = 0
    sum_xy: Any = 0.0


def balance(
    xy: np.ndarray,
    weight: np.ndarray,
    room: float,
    centres: np.ndarray,
    progress: Progress,
    pinned: Pinned | None = None,
) -> np.ndarray:
    """Each retailer's cluster. A cluster's weight may still exceed `room` by a retailer or two."""
    count, pinned = len(centres), pinned or Pinned()
    toll = np.zeros(count)
    choices = min(_CHOICES, count)
    label = cKDTree(centres).query(xy)[1]
    x, y = xy.T.copy()
    for turn, blur in enumerate(np.geomspace(_BLURRED, _SHARP, _ROUNDS)):
        progress.check()
        if turn < _RESTLESS_ROUNDS or turn % _RESTLESS_ROUNDS == 0:
            option = _options(xy, centres, toll, label, choices)
        away = np.sqrt((centres[:, 0][option] - x) ** 2 + (centres[:, 1][option] - y) ** 2)
        size = np.bincount(label, minlength=count)
        radius = np.bincount(label, norm(xy - centres[label]), count) / size.clip(1)
        radius = np.maximum(np.where(size > 0, radius, radius.max()), 1.0)
        # The blur follows the local size of a cluster, which is tenfold in the countryside.
        softness = blur * (radius[option[0]] + radius[option[min(1, choices - 1)]]) / 2
        for _ in range(_TOLL_STEPS):
            price = away + toll[option]
            share = np.exp(np.maximum((price.min(axis=0) - price) / softness, -30))
            share /= share.sum(axis=0)
            carried = share * weight
            load = np.bincount(option.ravel(), carried.ravel(), count) + pinned.weight
            # Newton's step for each toll by itself, damped, as its neighbours move too.
            slope = np.bincount(option.ravel(), (carried * (1 - share) / softness).ravel(), count)
            step = 0.8 * (load - room) / np.maximum(slope, 1e-12)
            toll = np.maximum(toll + step.clip(-0.3 * radius, 0.3 * radius), 0)
            toll -= toll.min()
        label = np.take_along_axis(option, (away + toll[option]).argmin(axis=0)[None], axis=0)[0]
        mass = np.bincount(option.ravel(), share.ravel(), count) + pinned.stops
        sums = np.column_stack([np.bincount(option.ravel(), (share * axis).ravel(), count) for axis in (x, y)])
        sums += pinned.sum_xy
        centres = np.where(mass[:, None] > 0.01, sums / np.maximum(mass, 0.01)[:, None], centres)
    return label


def _options(xy: np.ndarray, centres: np.ndarray, toll: np.ndarray, label: np.ndarray, choices: int) -> np.ndarray:
    """For each retailer (a column) its cheapest centres, sought among those round its present one."""
    around = min(4 * choices, len(centres))
    nearby = cKDTree(centres).query(centres, around)[1].reshape(-1, around)[label]
    price = np.abs(_as_complex(centres)[nearby] - _as_complex(xy)[:, None]) + toll[nearby]
    return np.take_along_axis(nearby, price.argsort(axis=1)[:, :choices], axis=1).T.copy()


def _as_complex(xy: np.ndarray) -> np.ndarray:
    # A matrix product would wake BLAS's threads, which then spin on the cores that other regions need.
    return xy[:, 0] + 1j * xy[:, 1]


def spread(xy: np.ndarray, label: np.ndarray) -> float:
    return float(norm(xy - centroids(xy, label, np.zeros((label.max() + 1, 2)))[label]).sum())
