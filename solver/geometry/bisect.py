"""Halves a set of points again and again, into groups that lie together."""

from __future__ import annotations

import numpy as np

from .polyline import norm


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


def cells_and_guides(xy: np.ndarray, part: np.ndarray, about: int) -> tuple[np.ndarray, np.ndarray]:
    """Each point's cell, and each cell's most central point. There are `about` so many, and none spans two parts."""
    cell_of = np.empty(len(xy), dtype=np.int64)
    guides: list[int] = []
    for label in np.unique(part):
        points = np.flatnonzero(part == label)
        for group in bisect(xy[points], np.ones(len(points)), max(len(xy) / about, 1)):
            cell = points[group]
            cell_of[cell] = len(guides)
            guides.append(cell[norm(xy[cell] - xy[cell].mean(axis=0)).argmin()])
    return cell_of, np.array(guides)
