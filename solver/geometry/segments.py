"""An index of line segments that answers many questions at once."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from .polyline import cross, dot, norm, ranges

_FAN = 4
_BATCH = 8192
_FEW_BOXES = 500


class Intersections(NamedTuple):
    """The places where query segments meet indexed ones, as fractions of the length of each."""

    query: np.ndarray
    segment: np.ndarray
    along_query: np.ndarray
    along_segment: np.ndarray


class NearestPoints(NamedTuple):
    """The points on segments that are nearest to query points: the feet of the perpendiculars."""

    query: np.ndarray
    segment: np.ndarray
    along_segment: np.ndarray
    distance: np.ndarray
    xy: np.ndarray

    def where(self, chosen: np.ndarray) -> NearestPoints:
        return NearestPoints(*(column[chosen] for column in self))

    def best(self, cost: np.ndarray | None = None, group: np.ndarray | None = None) -> NearestPoints:
        """The cheapest foot (by default the nearest) of each group (by default each query)."""
        group = self.query if group is None else group
        order = np.lexsort((self.segment, self.distance if cost is None else cost, group))
        return self.where(order[np.unique(group[order], return_index=True)[1]])


class Segments:
    """Line segments from `a` to `b`, indexed by a tree of boxes. `owner` is the line that each came from."""

    def __init__(self, a: np.ndarray, b: np.ndarray, owner: np.ndarray | None = None) -> None:
        self.a, self.b = a, b
        self.owner = np.zeros(len(a), dtype=np.int64) if owner is None else owner
        self.length = norm(b - a)

    @classmethod
    def of(cls, lines: Sequence[np.ndarray]) -> Segments:
        if len(lines) == 0:
            return cls(np.empty((0, 2)), np.empty((0, 2)))
        xy = np.concatenate(lines)
        owner = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
        real = (owner[1:] == owner[:-1]) & (xy[1:] != xy[:-1]).any(axis=1)
        return cls(xy[:-1][real], xy[1:][real], owner[1:][real])

    @classmethod
    def joined(cls, *groups: Segments) -> Segments:
        return cls(*(np.concatenate([getattr(group, name) for group in groups]) for name in ("a", "b", "owner")))

    def __len__(self) -> int:
        return len(self.a)

    def where(self, chosen: np.ndarray) -> Segments:
        return Segments(self.a[chosen], self.b[chosen], self.owner[chosen])

    def touching_box(self, bounds: Sequence[float]) -> np.ndarray:
        low, high = np.minimum(self.a, self.b), np.maximum(self.a, self.b)
        return ((high >= np.asarray(bounds[:2])) & (low <= np.asarray(bounds[2:]))).all(axis=1)

    def point(self, segment: np.ndarray, along: np.ndarray) -> np.ndarray:
        return self.a[segment] + along[:, None] * (self.b[segment] - self.a[segment])

    def station(self, segment: np.ndarray, along: np.ndarray) -> np.ndarray:
        """Metres from the start of the owning line."""
        return self._start[segment] + along * self.length[segment]

    def meetings(self, a: np.ndarray, b: np.ndarray, slack: float = 0.0) -> Intersections:
        """Where the queries from `a` to `b` cross or touch; `slack` metres past an end still count."""
        query, segment = self.candidates(a, b, slack + 1e-6)
        step, other = (b - a)[query], (self.b - self.a)[segment]
        offset = self.a[segment] - a[query]
        turn, size = cross(step, other), norm(step)
        with np.errstate(divide="ignore", invalid="ignore"):
            t, u = cross(offset, other) / turn, cross(offset, step) / turn
            hit = (np.abs(t - 0.5) <= 0.5 + slack / size) & (np.abs(u - 0.5) <= 0.5 + slack / self.length[segment])
        hit &= np.abs(turn) > 1e-9 * size * self.length[segment]
        return Intersections(query[hit], segment[hit], t[hit].clip(0, 1), u[hit].clip(0, 1))

    def blocks(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        blocked = np.zeros(len(a), dtype=bool)
        blocked[self.meetings(a, b, 1e-9).query] = True
        return blocked

    def within(self, points: np.ndarray, radius: float | np.ndarray) -> NearestPoints:
        radius = np.broadcast_to(radius, len(points))
        query, segment = self.candidates(points, None, radius)
        step = (self.b - self.a)[segment]
        along = (dot(points[query] - self.a[segment], step) / np.maximum(dot(step, step), 1e-30)).clip(0, 1)
        xy = self.point(segment, along)
        distance = norm(xy - points[query])
        return NearestPoints(query, segment, along, distance, xy).where(distance <= radius[query])

    def nearest(self, points: np.ndarray) -> NearestPoints:
        """One foot for each point, in order; none at all if there are no segments."""
        if len(self) == 0 or len(points) == 0:
            return self.within(points, 0.0)
        return self.within(points, self._samples.query(points)[0] + 1e-6).best()

    def candidates(self, a: np.ndarray, b: np.ndarray | None, pad: float | np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Pairs of a query and a segment whose box it passes within `pad` of. Without `b`, queries are points."""
        queries, segments = [np.empty(0, dtype=np.int64)], [np.empty(0, dtype=np.int64)]
        if len(self) == 0:
            return queries[0], segments[0]
        order, levels = self._tree
        half = np.zeros_like(a) if b is None else (b - a) / 2
        x, y = (a + half).T
        dx, dy = half.T
        wide, tall = np.abs(dx) + pad, np.abs(dy) + pad
        for start in range(0, len(a), _BATCH):
            query = np.arange(start, min(start + _BATCH, len(a)))
            # Few queries start well down the tree: a level costs more than a few hundred boxes do.
            top = max(sum(len(level[0]) * len(query) <= _FEW_BOXES for level in levels) - 1, 0)
            nodes = len(levels[top][0])
            query, node = np.repeat(query, nodes), np.tile(np.arange(nodes, dtype=np.int64), len(query))
            for box_x, box_y, box_wide, box_tall in levels[top:]:
                q = query[:, None]
                gap_x, gap_y = box_x.take(node, 0) - x[q], box_y.take(node, 0) - y[q]
                reach_x, reach_y = box_wide.take(node, 0) + wide[q], box_tall.take(node, 0) + tall[q]
                near = (np.abs(gap_x) <= reach_x) & (np.abs(gap_y) <= reach_y)
                if b is not None:
                    step_x, step_y = dx[q], dy[q]
                    size_x, size_y = np.abs(step_x), np.abs(step_y)
                    beside = size_x * (reach_y - size_y) + size_y * (reach_x - size_x)
                    near &= np.abs(step_x * gap_y - step_y * gap_x) <= beside
                found = np.flatnonzero(near)
                row = found // _FAN
                query, node = query[row], node[row] * _FAN + found % _FAN
            queries.append(query)
            segments.append(order[node])
        return np.concatenate(queries), np.concatenate(segments)

    @cached_property
    def _start(self) -> np.ndarray:
        before = np.cumsum(self.length) - self.length
        return before - before[np.searchsorted(self.owner, self.owner)]

    @cached_property
    def _samples(self) -> cKDTree:
        counts = np.ceil(self.length / max(30.0, self.length.sum() / 200_000)).astype(np.int64).clip(1)
        segment, index = ranges(np.zeros_like(counts), counts)
        return cKDTree(self.point(segment, (index + 0.5) / counts[segment]), balanced_tree=False)

    @cached_property
    def _tree(self) -> tuple[np.ndarray, list[tuple[np.ndarray, ...]]]:
        # A k-d tree's leaves come in an order that keeps neighbours together.
        order = cKDTree((self.a + self.b) / 2, leafsize=2).indices.astype(np.int64)
        low, high = np.minimum(self.a, self.b)[order], np.maximum(self.a, self.b)[order]
        levels: list[tuple[np.ndarray, ...]] = []
        while not levels or len(low) > 1:
            filler = np.full((-len(low) % _FAN, 2), np.nan)
            low, high = (np.vstack([corner, filler]).reshape(-1, _FAN, 2) for corner in (low, high))
            middle, half = (low + high) / 2, (high - low) / 2
            levels.insert(0, tuple(array[..., axis].copy() for array in (middle, half) for axis in (0, 1)))
            low, high = np.fmin.reduce(low, axis=1), np.fmax.reduce(high, axis=1)
        return order, levels
