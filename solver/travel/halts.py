"""Chooses where to park, so that few halts serve all the doors."""

from __future__ import annotations

import heapq
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ..geometry.segments import Segments
from .roads.own_kerbs import is_walkable

# A halt that lengthens a trip to the door by this much is worth half as much to it.
_HALF_WORTH_H = 30 / 3600
# The share of a halt's worth that the longest walk takes away.
_DISLIKE_OF_WALKING = 0.1


class Walks(NamedTuple):
    """The walks that a driver may take: to which door, from which site, and how many metres that is."""

    door: np.ndarray
    site: np.ndarray
    metres: np.ndarray

    @staticmethod
    def joined(*groups: Walks) -> Walks:
        """All the walks, each once, by door and then by site."""
        walks = Walks(*(np.concatenate(column) for column in zip(*groups)))
        key = walks.door.astype(np.int64) * (walks.site.max(initial=0) + 1) + walks.site
        return walks.where(np.unique(key, return_index=True)[1])

    def where(self, chosen: np.ndarray) -> Walks:
        return Walks(*(column[chosen] for column in self))


def nearest_walks(
    doors: np.ndarray, sites: np.ndarray, site_xy: np.ndarray, walk: float, count: int, barriers: Segments
) -> Walks:
    """The walks to each door from the `count` nearest of these sites, but for those too long or over a barrier."""
    if len(sites) == 0:
        return Walks(sites, sites, np.empty(0))
    metres, nearest = cKDTree(site_xy[sites]).query(doors, list(range(1, count + 1)), distance_upper_bound=walk + 1e-9)
    door, rank = np.nonzero(np.isfinite(metres))
    walks = Walks(door, sites[nearest[door, rank]], metres[door, rank])
    # Most doors have no barrier within a walk.
    is_clear = ~np.isin(door, barriers.within(doors, walk).query)
    rest = walks.where(~is_clear)
    is_clear[~is_clear] = is_walkable(doors[rest.door], site_xy[rest.site], rest.metres, barriers)
    return walks.where(is_clear)


def shared_halts(walks: Walks, round_trip_hours: np.ndarray, longest: float) -> Walks:
    """One walk for each door, from halts that serve many doors and are easy to drive to: a greedy cover.

    `round_trip_hours` are from the depots to each walk's site.
    """
    quickest = np.full(walks.door.max(initial=0) + 1, np.inf)
    np.minimum.at(quickest, walks.door, round_trip_hours)
    worth = 1 / (1 + (round_trip_hours - quickest[walks.door]) / _HALF_WORTH_H)
    worth *= 1 - _DISLIKE_OF_WALKING * np.minimum(walks.metres / longest, 1)

    by_site = np.argsort(walks.site, kind="stable")
    sites, first = np.unique(walks.site[by_site], return_index=True)
    served_by = np.split(by_site, first[1:])
    queue = list(zip((-np.add.reduceat(worth[by_site], first)).tolist(), range(len(sites)))) if len(sites) else []
    heapq.heapify(queue)
    is_served, halts = np.zeros(len(quickest), dtype=bool), []
    while queue:
        _, index = heapq.heappop(queue)
        left = served_by[index][~is_served[walks.door[served_by[index]]]]
        gain = float(worth[left].sum())
        # A site's gain only falls, so it need be brought up to date only when it seems the best.
        if len(left) and queue and gain < -queue[0][0] - 1e-9:
            heapq.heappush(queue, (-gain, index))
        elif len(left):
            is_served[walks.door[left]] = True
            halts.append(sites[index])

    possible = walks.where(np.isin(walks.site, halts))
    order = np.lexsort((possible.metres, possible.door))
    return possible.where(order[np.unique(possible.door[order], return_index=True)[1]])
