"""Finds the walls that enclose nothing, and how far it is round them."""

from __future__ import annotations

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import depth_first_order

from ...geometry.network import components
from ...geometry.polyline import norm, ranges

_EVERY = 6


class LooseWalls:
    """The walls that are on no cycle, and so have the same face on both sides.

    `anchors` are the nodes on the study area's edge: nobody goes round a wall that is fixed there.
    """

    def __init__(self, xy: np.ndarray, u: np.ndarray, v: np.ndarray, anchors: np.ndarray) -> None:
        count = len(xy)
        part = components(count, u, v)
        candidates = np.concatenate([anchors, u])
        roots = candidates[np.unique(part[candidates], return_index=True)[1]]
        tail, head = np.concatenate([u, np.full(len(roots), count)]), np.concatenate([v, roots])
        graph = coo_matrix((np.ones(len(tail)), (tail, head)), shape=(count + 1, count + 1)).tocsr()
        order, parent = depth_first_order(graph, count, directed=False)
        rank = np.zeros(count + 1, dtype=np.int64)
        rank[order] = np.arange(len(order))
        child = np.where(rank[u] > rank[v], u, v)
        in_tree = parent[child] == u + v - child
        sizes = _subtree_sizes(rank[parent[order].clip(0)])
        # An edge outside the tree leads back up it, and puts all the tree's edges between its ends on a cycle.
        lower, upper = (
            np.bincount(rank[end[~in_tree]] + 1, minlength=len(order) + 1) for end in (child, u + v - child)
        )
        still_open = np.cumsum(lower - upper)

        self.is_loose = in_tree & (still_open[rank[child] + sizes[rank[child]]] == still_open[rank[child]])
        self.tree = components(count, u[self.is_loose], v[self.is_loose])
        self.degree = np.bincount(np.concatenate([u, v]), minlength=count + 1)
        # In depth-first order, all that lies beyond a wall is one run, and so is all that is joined to it.
        self._beyond = np.array([rank[child], rank[child] + sizes[rank[child]]])
        root = np.zeros(part.max(initial=0) + 1, dtype=np.int64)
        root[part[roots]] = rank[roots]
        self._whole = np.array([root[part[u]], root[part[u]] + sizes[root[part[u]]]])
        self._anchored = np.isin(part[u], part[anchors])
        self._marks = np.flatnonzero((self.degree[order] != 2) | (np.arange(len(order)) % _EVERY == 0))[1:]
        self._mark_xy = xy[order[self._marks]]

    def detour(self, wall: np.ndarray, p: np.ndarray, q: np.ndarray) -> np.ndarray:
        """At least how much longer the way from `p` to `q` is for the loose wall between them."""
        anchored = self._anchored[wall]
        first, last = np.searchsorted(self._marks, np.where(anchored, self._beyond[:, wall], self._whole[:, wall]))
        pair, mark = ranges(first, last - first)
        way = norm(self._mark_xy[mark] - p[pair]) + norm(self._mark_xy[mark] - q[pair])
        start, end = self._beyond[:, wall[pair]]
        beyond = (self._marks[mark] >= start) & (self._marks[mark] < end)
        cuts = np.searchsorted(pair, np.arange(len(wall)))
        outer = np.maximum.reduceat(np.append(way * beyond, 0.0), cuts)
        inner = np.maximum.reduceat(np.append(way * ~beyond, 0.0), cuts)
        return np.where(anchored, outer, np.minimum(outer, inner)) - norm(p - q)


def _subtree_sizes(above: np.ndarray) -> np.ndarray:
    """The size of each node's subtree.

    Nodes are in depth-first order, so a subtree ends at its root's last child's last child, and so on.
    """
    node = np.arange(len(above))
    last = node.copy()
    parents, from_the_end = np.unique(above[:0:-1], return_index=True)
    last[parents] = len(above) - 1 - from_the_end
    while (last[last] != last).any():
        last = last[last]
    return last - node + 1
