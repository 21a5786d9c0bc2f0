"""A map of roads, of which only the part that a city needs is read."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from shapely import geometry, prepared

from ...cache import StageCache
from ...findings import Finding
from ...model.inputs import City
from ...model.roads import Road
from ...model.settings import Settings
from .road_lines import RoadLines
from .window import Window, window_round

# A map of no more roads than this is read whole. That takes about a second.
FEW_ROADS = 10_000
# Roads are read this far past a window, so that the junctions and the law within it are as on the whole map.
_FRINGE_M = 400.0
_WIDEST_M = 2_000_000.0
Found = TypeVar("Found")


class MapPart(NamedTuple):
    """The roads that were read of a map, and the warnings about them."""

    lines: RoadLines
    warnings: Sequence[Finding]


class SpeedClues(NamedTuple):
    """What a map's roads may have: a class; a limit or a ferry's time; and the most km/h as their own speed, or 0."""

    has_classes: bool
    has_limits: bool
    own_speed: float


class RoadMap(ABC, Generic[Found]):
    """All the roads that a job was given, which are read window by window. Maps with the same `key` are the same.

    What is known of them unread is their `count`, which is infinite if a long file has not been counted, and what they
    may say of their `speeds`.
    """

    def __init__(self, key: Hashable, count: float, speeds: SpeedClues, cache: StageCache) -> None:
        self.key, self.count, self.speeds, self._cache = key, count, speeds, cache

    @property
    def is_large(self) -> bool:
        return self.count > FEW_ROADS

    def round(self, city: City, settings: Settings) -> MapPart:
        """The roads round a city's ground and its depots: all that dividing needs, and where routing starts."""
        window = window_round(ground_of(city), city.bases, settings) if self.is_large else None
        return self.within(window, "roads round the sites")

    def whole(self) -> MapPart:
        """All the roads."""
        return self._whole(None)

    def within(self, window: Window | None, stage: str) -> MapPart:
        """The roads in a window, remembered as this stage's. It is all of them, if there is no window or no gain."""
        if window is None or max(window.size) > _WIDEST_M:
            return self.whole()
        return self._cache.get(stage, (self.key, window), lambda: self._part(window), keep=1)

    def _part(self, window: Window) -> MapPart:
        found, count = self._find(window.grown(_FRINGE_M, _FRINGE_M))
        if 2 * count >= self.count:
            return self._whole(found if count == self.count else None)
        roads, warnings = self._read(found, is_whole=False)
        lines = RoadLines.of(roads, window)
        # What is wrong with a map that has nothing here, such as its CRS, is told from all of it.
        return MapPart(lines, warnings) if len(lines.segments) else self.whole()

    def _whole(self, found: Found | None) -> MapPart:
        def read() -> MapPart:
            roads, warnings = self._read(self._find(None)[0] if found is None else found, is_whole=True)
            return MapPart(RoadLines.of(roads), warnings)

        return self._cache.get("roads", self.key, read)

    @abstractmethod
    def _find(self, window: Window | None) -> tuple[Found, float]:
        """At least the lines that touch a window, in the map's order, and how many they are."""

    @abstractmethod
    def _read(self, found: Found, is_whole: bool) -> tuple[tuple[Road, ...], Sequence[Finding]]:
        """The roads among the lines that were found, and the warnings about them."""


class ListedRoads(RoadMap[tuple[Road, ...]]):
    """A map whose roads are all in memory, and in metres."""

    def __init__(self, roads: Sequence[Road], cache: StageCache) -> None:
        self._roads = tuple(roads)
        has_classes = any(road.highway for road in roads)
        has_limits = any(road.maxspeed or road.minutes for road in roads)
        own_speed = max((road.speed for road in roads if road.speed and not math.isnan(road.speed)), default=0.0)
        super().__init__(self._roads, len(roads), SpeedClues(has_classes, has_limits, own_speed), cache)

    def _find(self, window: Window | None) -> tuple[tuple[Road, ...], float]:
        roads = self._roads
        if window is not None:
            # In shapely 1 this is several times as fast as asking each line for its bounds.
            touches = prepared.prep(geometry.box(*window)).intersects
            roads = tuple(road for road in roads if road.geometry is not None and touches(road.geometry))
        return roads, len(roads)

    def _read(self, found: tuple[Road, ...], is_whole: bool) -> tuple[tuple[Road, ...], Sequence[Finding]]:
        return found, ()


def ground_of(city: City) -> np.ndarray:
    """Points whose bounds hold all the ground that is divided: the retailers, the study area and any given regions."""
    given = (city.area, *(region.geometry for region in city.regions))
    corners = [np.reshape(each.bounds, (2, 2)) for each in given if each is not None and not each.is_empty]
    return np.vstack([city.retailers, *corners])
