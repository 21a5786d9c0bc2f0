"""Halves a set of points again and again, into groups that lie together."""

from __future__ import annotations

import numpy as np


def bisect(xy: np.ndarray, weight: np.ndarray, most: float, turn: float = 0.0) -> list[np.ndarray]:
    """Groups of about equal weight, each about `most` at the most. `turn` rotates the cuts, in radians."""
    rotated = xy @ np.array([[np.cos(turn), -np.sin(turn)], [np.sin(turn), np.cos(turn)]])

    def split(group: np.ndarray, pieces: int) -> list[np.ndarray]:
        if pieces <= 1 or len(group) == 1:
            return [np.sort(group)]
        group = group[np.argsort(rotated[group, rotated[group].var(axis=0).argmax()], kind="stable")]
        total = np.cumsum(weight[group])
        cut = 1 + int(np.abs(total[:-1] - total[-1] * (pieces // 2) / pieces).argmin())
        return split(group[:cut], pieces // 2) + split(group[cut:], pieces - pieces // 2)

    return split(np.arange(len(xy)), int(np.ceil(weight.sum() / most)))
