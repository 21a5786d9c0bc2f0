"""Sets Lin–Kernighan to work on a matrix."""

from __future__ import annotations

import functools

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...engine import Engine
from ...kernels.lin_kernighan import DEPTH, Tour, improve
from ...kernels.rng import MODULUS
from ...progress import Progress
from .patching import patched_tour
from .paths import Paths

# Long tours stay farther from the optimum, so the kicks a stop grow with the stops, up to one.
_STOPS_FOR_ONE_KICK_EACH = 1200
_NEIGHBOURS = 6
_ALWAYS = 3
_POOL = 40
_FEWEST_KICKS = 5
_TINY = 12
_BATCH = 50
_STOPS_A_CHEAP_KICK = 8
_MANY_ONE_WAY = 0.25
# The assignment's time grows with the cube of the stops.
_MOST_TO_PATCH = 500


def shortest_tour(
    cost: np.ndarray,
    engine: Engine,
    seed: int,
    progress: Progress,
    start: np.ndarray | None = None,
    persistence: float = 1.0,
) -> np.ndarray:
    """An order of the nodes, from node 0, that is no longer than `start`. `cost` holds integers and may be asymmetric.

    `persistence` scales the number of kicks.
    """
    size = len(cost)
    if size < 3:
        return np.arange(size)
    cost, kicks = _with_a_near_depot(cost), 0
    if persistence:
        usual = max(size * min(size / _STOPS_FOR_ONE_KICK_EACH, 1), min(size / 8, _FEWEST_KICKS))
        kicks = 3 * size if size <= _TINY else round(persistence * usual)
    is_symmetric = np.abs(cost - cost.T).max() <= 1
    both_ways = np.maximum(cost, cost.T) if is_symmetric else (cost + cost.T) // 2
    two_way = _Legs(both_ways, True, engine, seed, progress)
    order = two_way.improved(two_way.greedy() if start is None else start, kicks if is_symmetric else 0)
    if not is_symmetric:
        one_way = _Legs(cost, False, engine, seed, progress)
        options = [order, order[::-1], one_way.greedy() if start is None else start]
        order = min((one_way.improved(option, 0) for option in options), key=lambda option: tour_cost(cost, option))
        # A kick is cheap here, since the descent after it is shallow.
        order = one_way.improved(order, 6 * kicks)
    if start is not None and tour_cost(cost, start) <= tour_cost(cost, order):
        order = start
    return np.roll(order, -int(order.argmin()))


def hasty_tour(cost: np.ndarray, engine: Engine, seed: int, progress: Progress) -> np.ndarray:
    """An order of the nodes, from node 0, by whichever way gains most for its time on such legs."""
    if not _TINY < len(cost) <= _MOST_TO_PATCH or _one_way_share(cost[1:, 1:]) < _MANY_ONE_WAY:
        return shortest_tour(cost, engine, seed, progress, persistence=0)
    cost = _with_a_near_depot(cost)
    order = _Legs(cost, False, engine, seed, progress).improved(patched_tour(cost), len(cost) // _STOPS_A_CHEAP_KICK)
    return np.roll(order, -int(order.argmin()))


def tour_cost(cost: np.ndarray, order: np.ndarray) -> int:
    return int(cost[order, np.roll(order, -1)].sum(dtype=np.int64))


def nearest(cost: np.ndarray, count: int) -> np.ndarray:
    """For each row, the other columns with the least cost, cheapest first."""
    size = len(cost)
    count = min(count, size - 1)
    found = np.empty((size, count), dtype=np.int64)
    # Of equals, those next in line come first, so that the shops of a mall do not all name the same few.
    places_on = sliding_window_view(np.tile(np.arange(size), 2), size)[::-1]
    for first in range(0, size if count else 0, 128):
        rows = np.arange(first, min(first + 128, size))
        keys = np.multiply(cost[first : first + 128], size, dtype=np.int64)
        keys += places_on[first : first + len(rows)]
        keys[np.arange(len(rows)), rows] = np.iinfo(np.int64).max
        keys.partition(count - 1, axis=1)
        found[rows] = (np.sort(keys[:, :count], axis=1) + rows[:, None]) % size
    return found


def _with_a_near_depot(cost: np.ndarray) -> np.ndarray:
    """Every tour leaves and enters node 0 once. Bringing a far depot near changes no choice, and bounds the search."""
    cost = cost.astype(np.int64)
    cost[0, 1:] -= cost[0, 1:].min()
    cost[1:, 0] -= cost[1:, 0].min()
    return cost


def _one_way_share(cost: np.ndarray) -> float:
    """The share of the shortest legs that cost more one way than the other."""
    near, nodes = nearest(cost, _ALWAYS), np.arange(len(cost))[:, None]
    return float((np.abs(cost[nodes, near] - cost[near, nodes]) > 1).mean())


def _candidates(cost: np.ndarray, near: np.ndarray) -> np.ndarray:
    """Each node's nearest, and those that no nearer one stands in front of, which join one clump to the next."""
    if len(cost) <= _TINY:
        return near
    # Every pair of a node's neighbours at once: is the nearer one much closer to the farther than the node is?
    farther, nearer, first_pairs = _pairs(near.shape[1])
    ranked = near.T.copy()
    between = cost.take((ranked * len(cost))[nearer] + ranked[farther])
    direct = np.take_along_axis(cost, near, axis=1)
    hidden = np.zeros(near.shape, dtype=bool)
    hidden[:, _ALWAYS:] = np.minimum.reduceat(between, first_pairs).T < 0.9 * direct[:, _ALWAYS:]  # noqa: SIM300
    return np.take_along_axis(near, np.sort(hidden.argsort(axis=1, kind="stable")[:, :_NEIGHBOURS], axis=1), axis=1)


@functools.cache
def _pairs(count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each rank of neighbour that may be hidden, with each nearer rank; and where each one's pairs begin."""
    farther, nearer = np.tril_indices(count, -1)
    chosen = farther >= _ALWAYS
    return farther[chosen], nearer[chosen], np.flatnonzero(nearer[chosen] == 0)


def _greedy(cost: np.ndarray, near: np.ndarray) -> np.ndarray:
    """Take the shortest edges that leave paths, then go from each path's end on to the nearest other."""
    size = len(cost)
    order = np.take_along_axis(cost, near, axis=1).argsort(axis=None, kind="stable")
    paths = Paths(size)
    for one, other in zip((order // near.shape[1]).tolist(), near.ravel()[order].tolist()):
        if paths.can_join(one, other):
            paths.join(one, other)
    ends = paths.ends()
    tour = paths.from_end(ends[0])
    while ends := [end for end in ends if end not in (tour[0], tour[-1], paths.far_end[tour[-1]])]:
        tour += paths.from_end(ends[cost[tour[-1], ends].argmin()])
    return np.array(tour)


class _Legs:
    """A matrix made ready for Lin–Kernighan, once for all the tours that are tried on it."""

    def __init__(self, cost: np.ndarray, reversible: bool, engine: Engine, seed: int, progress: Progress) -> None:
        self._cost, self._reversible, self._engine, self._seed, self._progress = (
            cost,
            reversible,
            engine,
            seed,
            progress,
        )
        self._near = nearest(cost, _POOL)
        self._matrix, self._candidates = engine.matrix(cost), engine.matrix(_candidates(cost, self._near))

    def greedy(self) -> np.ndarray:
        return _greedy(self._cost, self._near[:, :_NEIGHBOURS])

    def improved(self, order: np.ndarray, kicks: int) -> np.ndarray:
        """The tour after a descent from every node, and so many kicks."""
        size, engine, ints = len(order), self._engine, self._engine.ints
        levels = (ints(np.zeros(DEPTH + 1)) for _ in range(6))
        tour = Tour(
            size,
            self._reversible,
            self._matrix,
            self._candidates,
            ints(order),
            ints(np.argsort(order)),
            ints(order),
            ints(np.zeros(size)),
            ints([0]),
            ints([1 + self._seed % (MODULUS - 1)]),
            ints(order),
            ints(order),
            *levels,
        )
        improved, tour = engine.kernel(improve), engine.record(tour)
        for nodes in np.array_split(order, 1 + size // (4 * _BATCH)):
            self._progress.check()
            for height, node in enumerate(nodes.tolist()):
                tour.stack[height], tour.stacked[node] = node, 1
            tour.height[0] = len(nodes)
            improved(tour, 0)
        for done in range(0, kicks, _BATCH):
            self._progress.check()
            improved(tour, min(_BATCH, kicks - done))
        return np.array(tour.order)
