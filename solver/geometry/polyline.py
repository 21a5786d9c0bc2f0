"""Measuring along and cutting up a polyline, held as rows of (x, y)."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np


def norm(vectors: np.ndarray) -> np.ndarray:
    return np.sqrt(vectors[..., 0] ** 2 + vectors[..., 1] ** 2)


def unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.maximum(norm(vectors), 1e-30)[..., None]


def cross(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def dot(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return first[..., 0] * second[..., 0] + first[..., 1] * second[..., 1]


def stations(xy: np.ndarray) -> np.ndarray:
    """Each vertex's distance along the line."""
    return np.concatenate([[0.0], np.cumsum(norm(xy[1:] - xy[:-1]))])


def length(xy: np.ndarray) -> float:
    return float(norm(xy[1:] - xy[:-1]).sum())


def at(xy: np.ndarray, distances: np.ndarray | Sequence[float]) -> np.ndarray:
    along = stations(xy)
    return np.column_stack([np.interp(distances, along, xy[:, 0]), np.interp(distances, along, xy[:, 1])])


def between(xy: np.ndarray, start: float, end: float) -> np.ndarray:
    along = stations(xy)
    ends = at(xy, [start, end])
    return np.vstack([ends[:1], xy[(along > start + 1e-6) & (along < end - 1e-6)], ends[1:]])


def heading_out(xy: np.ndarray, over: float = 15.0) -> np.ndarray:
    """The direction in which the line leaves its first vertex behind, judged over some metres."""
    return unit(xy[0] - at(xy, [over])[0])


def without_repeats(xy: np.ndarray) -> np.ndarray:
    return xy[np.concatenate([[True], norm(xy[1:] - xy[:-1]) > 1e-9])]


def canonical(xy: np.ndarray) -> np.ndarray:
    """One form for a line, whichever way it was drawn, wherever a ring starts and whatever idle vertices it has."""
    xy = without_repeats(xy)
    if len(xy) > 3 and (xy[0] == xy[-1]).all():
        corners = xy[:-1][_turns(np.vstack([xy[-2:-1], xy]))]
        if len(corners) > 2:
            corners = np.roll(corners, -np.lexsort(corners.T[::-1])[0], axis=0)
            xy = np.vstack([corners, corners[:1]])
        elif len(corners) == 2:
            # There and back along one segment: two copies of it, chopped at different places.
            xy = corners
    elif len(xy) > 2:
        xy = xy[np.concatenate([[True], _turns(xy), [True]])]
    return xy if xy[:2].tolist() <= xy[:-3:-1].tolist() else xy[::-1]


def _turns(xy: np.ndarray) -> np.ndarray:
    steps = unit(xy[1:] - xy[:-1])
    return (np.abs(cross(steps[:-1], steps[1:])) > 1e-7) | (dot(steps[:-1], steps[1:]) < 0)


def runs(values: np.ndarray) -> list[tuple[int, int]]:
    """The start and the end (exclusive) of each run of equal values."""
    if len(values) == 0:
        return []
    cuts = [0, *(np.flatnonzero(values[1:] != values[:-1]) + 1).tolist(), len(values)]
    return list(zip(cuts[:-1], cuts[1:]))


def ranges(starts: np.ndarray, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Many integer ranges laid end to end: which range each item is of, and its value."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts - starts)[owner]


def spread(xy: np.ndarray) -> float:
    """The sum of the points' straight distances from their centroid."""
    return float(norm(xy - xy.mean(axis=0)).sum())
