"""Relieves loads that are too heavy, by passing stops from neighbour to neighbour."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from ...geometry.neighbours import neighbour_indexes
from ...geometry.polyline import norm
from .kmeans import centroids, members

# The last stops that change loads are the best fits among so many.
_LAST_FITS = 10
# No fit is exact, so a load aims to keep this part of the mean stop free.
_MARGIN = 0.1


def levelled(xy: np.ndarray, share: np.ndarray, label: np.ndarray, is_free: np.ndarray) -> np.ndarray:
    """Each stop's load, after the stops that are free to move have been passed on so that the loads fit a vehicle.

    The loads form a tree of neighbours round the emptiest. From its leaves inwards, each settles with its parent.
    A load may still be too heavy by a part of a stop.
    """
    label = np.unique(label, return_inverse=True)[1]
    weight = np.bincount(label, share)
    wanted, is_open = _wanted(weight, 1 - _MARGIN * share.mean()), np.ones(len(weight), dtype=bool)
    centres = centroids(xy, label, np.zeros((len(weight), 2)))
    free = [stops[is_free[stops]] for stops in members(label)]

    def leaving(load: int, other: int) -> np.ndarray:
        stops = free[load]
        return stops[np.argsort(norm(xy[stops] - centres[other]) - norm(xy[stops] - centres[load]), kind="stable")]

    for load, parent in _leaves_first(centres, int(weight.argmin())):
        surplus = weight[load] - wanted[load]
        giver, taker = (load, parent) if surplus > 0 else (parent, load)
        given, returned = _exchange(share, leaving(giver, taker), leaving(taker, giver), abs(surplus))
        label[given], label[returned] = taker, giver
        weight[[giver, taker]] += (share[given].sum() - share[returned].sum()) * np.array([-1, 1])
        both = np.append(free[giver], free[taker])
        free[giver], free[taker] = both[label[both] == giver], both[label[both] == taker]
        # What the load has missed is shared out, or all the misses would end in the last one.
        is_open[load] = False
        wanted[is_open] += (wanted[load] - weight[load]) / is_open.sum()
    return label


def _wanted(weight: np.ndarray, room: float) -> np.ndarray:
    """The weights with none above `room`, and the light ones each filled by the same part of what they can take."""
    excess, spare = (weight - room).clip(0), (room - weight).clip(0)
    if excess.sum() >= spare.sum():
        return np.full(len(weight), weight.mean())
    return weight - excess + spare * excess.sum() / spare.sum()


def _leaves_first(centres: np.ndarray, root: int) -> list[tuple[int, int]]:
    """Each centre but the root with its parent, in a tree that prefers several short links to one long one."""
    one, other = neighbour_indexes(centres)
    links = csr_matrix((1 + norm(centres[one] - centres[other]) ** 2, (one, other)), shape=(len(centres),) * 2)
    away, parent = dijkstra(links, directed=False, indices=root, return_predecessors=True)
    return [(load, parent[load]) for load in np.argsort(-away, kind="stable").tolist() if parent[load] >= 0]


def _exchange(share: np.ndarray, to_give: np.ndarray, to_return: np.ndarray, net: float) -> tuple[np.ndarray, ...]:
    """The stops that are given and those that are returned, for a `net` share. Both lists have the cheapest first.

    All that the share covers are given. The rest of it is matched by giving one more, returning one, or both.
    """
    covered = int(np.searchsorted(np.cumsum(share[to_give]), net))
    one_more, one_back = to_give[covered : covered + _LAST_FITS], to_return[:_LAST_FITS]
    rest = net - share[to_give[:covered]].sum()
    misses = np.abs(np.append(0.0, share[one_more])[:, None] - np.append(0.0, share[one_back]) - rest)
    more, back = np.unravel_index(misses.argmin(), misses.shape)
    return np.append(to_give[:covered], one_more[:more][-1:]), one_back[:back][-1:]
