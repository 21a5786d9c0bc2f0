"""The paper's capacitated k-means."""

from __future__ import annotations

import heapq

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.polyline import norm
from ..progress import Progress

# With capacities the centres can wander for ever without repeating a state exactly.
_PATIENCE = 20


def fewest_routes(demand: np.ndarray, capacity: int, most_stops: int) -> int:
    return max(-(-int(demand.sum()) // capacity), -(-len(demand) // most_stops), 1)


def capacitated_kmeans(
    xy: np.ndarray, demand: np.ndarray, capacity: int, most_stops: int, count: int, seed: int, progress: Progress
) -> list[np.ndarray]:
    """The members of each cluster, from `count` random centres. Demand and capacity are integers."""
    rng = np.random.default_rng(seed)
    centres = xy[rng.choice(len(xy), min(count, len(xy)), replace=False)]
    history: list[tuple[float, np.ndarray]] = []
    seen: dict[bytes, int] = {}
    best = 0
    while True:
        progress.check()
        label = assign(xy, demand, centres, capacity, most_stops)
        while (left := np.flatnonzero(label < 0)).size:
            centres = np.vstack([centres, xy[rng.choice(left)]])
            extra = assign(xy[left], demand[left], centres[-1:], capacity, most_stops)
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


def assign(xy: np.ndarray, demand: np.ndarray, centres: np.ndarray, capacity: int, most_stops: int) -> np.ndarray:
    """Go through all (retailer, centre) pairs by distance, and give each retailer the first centre with room; else -1.

    Only a refused retailer needs its further pairs, so those alone go on a heap.
    """
    distance, nearest = cKDTree(centres).query(xy)
    order = np.argsort(distance, kind="stable")
    firsts = [*zip(distance[order].tolist(), order.tolist(), nearest[order].tolist()), (np.inf, -1, -1)]
    needs, room, seats = demand.tolist(), [capacity] * len(centres), [most_stops] * len(centres)
    places, hubs = xy @ (1, 1j), centres @ (1, 1j)
    label = [-1] * len(xy)
    refused: list[tuple[float, int, int]] = []
    choices: dict[int, tuple[np.ndarray, list[int]]] = {}
    position = 0
    while True:
        if refused and refused[0] < firsts[position]:
            _, retailer, centre = heapq.heappop(refused)
        else:
            _, retailer, centre = firsts[position]
            position += 1
            if retailer < 0:
                return np.array(label)
        need = needs[retailer]
        if need <= room[centre] and seats[centre]:
            room[centre] -= need
            seats[centre] -= 1
            label[retailer] = centre
            continue
        if retailer not in choices:
            away = np.abs(hubs - places[retailer])
            choices[retailer] = away, away.argsort(kind="stable").tolist()
        away, ranking = choices[retailer]
        for centre in ranking:
            if need <= room[centre] and seats[centre]:
                heapq.heappush(refused, (float(away[centre]), retailer, centre))
                break


def centroids(xy: np.ndarray, label: np.ndarray, centres: np.ndarray) -> np.ndarray:
    """A centre without members stays where it is."""
    size = np.bincount(label, minlength=len(centres))[:, None]
    sums = np.column_stack([np.bincount(label, xy[:, axis], len(centres)) for axis in (0, 1)])
    return np.where(size > 0, sums / size.clip(1), centres)


def members(label: np.ndarray) -> list[np.ndarray]:
    order = np.argsort(label, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(label[order])) + 1)
