"""The paper's capacitated k-means."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ...engine import PLAIN, Engine
from ...geometry.polyline import norm
from ...kernels.assign import Assignment, assign_all
from ...progress import Progress

# With capacities the centres can wander for ever without repeating a state exactly.
_PATIENCE = 20


def fewest_routes(demand: np.ndarray, capacity: int, most_stops: int) -> int:
    return max(-(-int(demand.sum()) // capacity), -(-len(demand) // most_stops), 1)


def capacitated_kmeans(
    xy: np.ndarray,
    demand: np.ndarray,
    capacity: int,
    most_stops: int,
    count: int,
    seed: int,
    progress: Progress,
    engine: Engine = PLAIN,
) -> list[np.ndarray]:
    """The members of each cluster, from `count` random centres. Demand and capacity are integers."""
    rng = np.random.default_rng(seed)
    centres = xy[rng.choice(len(xy), min(count, len(xy)), replace=False)]
    history: list[tuple[float, np.ndarray]] = []
    seen: dict[bytes, int] = {}
    best = 0
    while True:
        progress.check()
        label = assign(xy, demand, centres, capacity, most_stops, engine)
        while (left := np.flatnonzero(label < 0)).size:
            centres = np.vstack([centres, xy[rng.choice(left)]])
            extra = assign(xy[left], demand[left], centres[-1:], capacity, most_stops, engine)
            label[left[extra == 0]] = len(centres) - 1
        centres = centroids(xy, label, centres)
        if centres.tobytes() in seen:
            cycle = history[seen[centres.tobytes()] :]
            return members(min(cycle, key=lambda state: state[0])[1])
        seen[centres.tobytes()] = len(history)
        history.append((float(norm(xy - centres[label]).sum()), label.astype(np.int32)))
        if history[-1][0] < history[best][0] * (1 - 1e-4):
            best = len(history) - 1
        if len(history) - best > _PATIENCE:
            return members(min(history, key=lambda state: state[0])[1])


def assign(
    xy: np.ndarray, demand: np.ndarray, centres: np.ndarray, capacity: int, most_stops: int, engine: Engine = PLAIN
) -> np.ndarray:
    """Each retailer's centre, as if all pairs were gone through by distance; -1 for one that fits nowhere."""
    away, nearest = cKDTree(centres).query(xy)
    ints, floats = engine.ints, engine.floats
    assignment = Assignment(
        order=ints(np.argsort(away, kind="stable")),
        heap=ints(nearest),
        x=floats(xy[:, 0]),
        y=floats(xy[:, 1]),
        need=ints(demand),
        away=floats(away),
        centre=ints(nearest),
        centre_x=floats(centres[:, 0]),
        centre_y=floats(centres[:, 1]),
        room=ints([capacity] * len(centres)),
        seats=ints([most_stops] * len(centres)),
    )
    engine.kernel(assign_all)(engine.record(assignment))
    return np.array(assignment.centre)


def centroids(xy: np.ndarray, label: np.ndarray, centres: np.ndarray) -> np.ndarray:
    """Each cluster's centroid. A centre without members stays where it is."""
    size = np.bincount(label, minlength=len(centres))[:, None]
    sums = np.column_stack([np.bincount(label, xy[:, axis], len(centres)) for axis in (0, 1)])
    return np.where(size > 0, sums / size.clip(1), centres)


def members(label: np.ndarray) -> list[np.ndarray]:
    """The indexes that have each label."""
    order = np.argsort(label, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(label[order])) + 1)
