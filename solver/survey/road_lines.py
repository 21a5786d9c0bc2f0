"""The roads as segments."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..cache import digest
from ..geometry import shapes
from ..geometry.segments import Segments
from ..model.inputs import Road
from .owners import STREET


@dataclass(frozen=True, eq=False)
class RoadLines:
    """The roads' segments, each owned by its road's index. `key` changes when anything about them does."""

    roads: tuple[Road, ...]
    segments: Segments
    key: str

    @classmethod
    def of(cls, roads: tuple[Road, ...]) -> RoadLines:
        lines = [
            (index, part) for index, road in enumerate(roads) for part in shapes.parts(road.geometry, "LineString")
        ]
        segments = Segments.of([shapes.vertices(part) for _, part in lines])
        owner = np.array([index for index, _ in lines], dtype=np.int64)[segments.owner]
        traits = [(road.oneway, road.speed, road.bridge, road.tunnel, road.motorway) for road in roads]
        return cls(roads, Segments(segments.a, segments.b, owner), digest(segments.a, segments.b, owner, traits))

    def trait(self, name: str, dtype: type = bool) -> np.ndarray:
        """One of `Road`'s fields, for each segment."""
        return np.array([getattr(road, name) or 0 for road in self.roads], dtype=dtype)[self.segments.owner]

    @cached_property
    def streets(self) -> Segments:
        """What a border may follow: all but tunnels, in an order that does not depend on the layer's."""
        ends = np.sort(np.column_stack([self.segments.a @ (1, 1j), self.segments.b @ (1, 1j)]), axis=1)
        ends = ends[~self.trait("tunnel")]
        ends = ends[np.lexsort((ends[:, 1], ends[:, 0]))]
        a, b = (np.column_stack([end.real, end.imag]) for end in ends.T)
        return Segments(a, b, np.full(len(a), STREET))
