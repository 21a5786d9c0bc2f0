"""The roads as segments."""

from __future__ import annotations

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...cache import digest, to_a_decimetre
from ...geometry import shapes
from ...geometry.segments import Segments
from ...model.roads import ACCESS, FERRY, Road, Size, TurnBan
from .owners import STREET
from .window import Window

_FLAT_LINE = b"\x01\x02\x00\x00\x00"


@dataclass(frozen=True, eq=False)
class RoadLines:
    """The roads' segments, each owned by its road's index. `key` changes when anything about them does.

    `lines` holds them all, even the closed ones. With a `window`, they are a larger map's roads in and just round it.
    """

    roads: tuple[Road, ...]
    lines: Segments
    key: str
    window: Window | None = None
    _traits: dict[tuple[str, type], np.ndarray] = field(default_factory=dict)

    @classmethod
    def of(cls, roads: tuple[Road, ...], window: Window | None = None) -> RoadLines:
        parts = [(index, xy) for index, road in enumerate(roads) for xy in _lines_in(road.geometry)]
        segments = Segments.of([xy for _, xy in parts])
        owner = np.array([index for index, _ in parts], dtype=np.int64)[segments.owner]
        key = digest(segments.a, segments.b, owner, list(map(_all_traits, roads)), window)
        return cls(roads, Segments(segments.a, segments.b, owner), key, window)

    def mark(self, by_class: bool, is_rounded: bool) -> str:
        """A key for what a plan's routes depend on, which takes in the classes only if the speeds go `by_class`.

        Projects store digests of this. So it is as in version 1.0 for roads that say nothing that 1.0 did not read.
        """
        roads, lines = self.roads, self.lines
        traits = [(road.oneway, road.speed, road.bridge, road.tunnel, road.motorway) for road in roads]
        law = [
            (index, road.access, road.id, _rounded(road.bans) if is_rounded else road.bans)
            for index, road in enumerate(roads)
            if road.bans or road.access != ("destination" if road.highway == "pedestrian" else "yes")
        ]
        classes = [(road.highway, road.maxspeed, road.minutes) for road in roads] if by_class else []
        limits = [(index, roads[index].lorry_access, roads[index].limits) for index in self.limited.tolist()]
        ends = (to_a_decimetre(xy) if is_rounded else xy for xy in (lines.a, lines.b))
        return digest(*ends, lines.owner, traits, *filter(None, (law, classes, limits)))

    def mark_within(self, window: Window) -> str:
        """A key for the roads in a window, which is the same whatever was read beyond it."""
        chosen = self.lines.touching_box(window)
        ends = to_a_decimetre(self.lines.a[chosen]), to_a_decimetre(self.lines.b[chosen])
        return digest(*ends, self._checksums[self.lines.owner[chosen]])

    @cached_property
    def _checksums(self) -> np.ndarray:
        roads = (replace(road, bans=_rounded(road.bans)) if road.bans else road for road in self.roads)
        return np.array([zlib.crc32(repr(_all_traits(road)).encode()) for road in roads], dtype=np.int64)

    def trait(self, name: str, dtype: type = bool) -> np.ndarray:
        """One of `Road`'s fields, for each road. It is 0, or an empty text, where it is not set."""
        if (name, dtype) not in self._traits:
            values = [dtype(getattr(road, name) or dtype()) for road in self.roads]
            self._traits[name, dtype] = np.array(values, dtype=dtype)
        return self._traits[name, dtype]

    @cached_property
    def access(self) -> np.ndarray:
        """For each road, along it and against it, the place of its access in `ACCESS`. One-way roads are closed."""
        return _ranks([road.access_each_way for road in self.roads], self.trait("oneway", int))

    def access_for(self, size: Size) -> np.ndarray:
        """The same for a vehicle of this size, which the limits bind."""
        access, limited = self.access.copy(), self.limited
        own = [self.roads[index].access_for(size) for index in limited.tolist()]
        access[limited] = _ranks(own, self.trait("oneway", int)[limited])
        return access

    @cached_property
    def limited(self) -> np.ndarray:
        """The roads whose access depends on the vehicle."""
        return np.flatnonzero([bool(road.limits or road.lorry_access) for road in self.roads])

    @cached_property
    def bans_by_size(self) -> list[TurnBan]:
        """The turn bans that bind only some vehicles."""
        return [ban for road in self.roads for ban in road.bans if ban.over or ban.up_to]

    @cached_property
    def segments(self) -> Segments:
        """The public roads, on which a barrier can be crossed: all but the closed, the private and the ferries."""
        is_public = (self.access.min(axis=1) < ACCESS.index("private")) & (self.trait("highway", str) != FERRY)
        return self.lines if is_public.all() else self.lines.where(is_public[self.lines.owner])

    @cached_property
    def streets(self) -> Segments:
        """What a border may follow: all but tunnels, in an order that does not depend on the layer's."""
        ends = np.sort(np.column_stack([self.segments.a @ (1, 1j), self.segments.b @ (1, 1j)]), axis=1)
        ends = ends[~self.trait("tunnel")[self.segments.owner]]
        ends = ends[np.lexsort((ends[:, 1], ends[:, 0]))]
        a, b = (np.column_stack([end.real, end.imag]) for end in ends.T)
        return Segments(a, b, np.full(len(a), STREET))


def _ranks(pairs: list[tuple[str, str]], oneway: np.ndarray) -> np.ndarray:
    access = np.array([[ACCESS.index(value) for value in pair] for pair in pairs], dtype=np.int64).reshape(-1, 2)
    access[oneway < 0, 0] = access[oneway > 0, 1] = ACCESS.index("no")
    return access


def _lines_in(geometry: Any) -> list[np.ndarray]:
    """The vertices of each line. Those of a plain one come from its WKB, since shapely 1 fetches them one by one."""
    if geometry is not None and (wkb := geometry.wkb).startswith(_FLAT_LINE):
        return [np.frombuffer(wkb, "<f8", offset=len(_FLAT_LINE) + 4).reshape(-1, 2)]
    return [shapes.vertices(part) for part in shapes.parts(geometry, "LineString")]


def _rounded(bans: Sequence[TurnBan]) -> tuple[TurnBan, ...]:
    return tuple(replace(ban, at=ban.at and tuple(to_a_decimetre(ban.at).tolist())) for ban in bans)


def _all_traits(road: Road) -> list[object]:
    return [value for name, value in vars(road).items() if name != "geometry"]
