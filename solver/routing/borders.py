"""The borders between regions, and the steps over them: the legs between two stops in different regions."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from ..cache import digest
from ..geometry.bisect import cells_and_guides
from ..geometry.segments import Segments
from ..travel.base import DrivenPath, Travel

_CELLS = 160
# On a route with more stops than this, only those that follow one another are compared.
_EVERY_PAIR = 200


def step_legs(region_of: np.ndarray, stops: np.ndarray) -> np.ndarray:
    """The places in a route after which the next stop lies in another region."""
    return np.flatnonzero(np.diff(region_of[stops]))


def home_region(region_of: np.ndarray, stops: np.ndarray) -> int:
    """A route's region: the one in which most of its stops lie."""
    return int(np.bincount(region_of[stops]).argmax())


@dataclass(frozen=True, eq=False)
class Borders:
    """Each retailer's region, the `price` of a step, and the steps that are forbidden. With no price, all of them are.

    A step is forbidden if it has no real way, if its way goes over a `forced` barrier, or if its stops face each
    other across one. `points` are the retailers, moved off any line. `walls` are the must-divide lines, and `faces`
    labels the regions that have none between them alike. `shunned` are pairs of regions between which a search has
    already tried a forbidden step.
    """

    price: float | None
    region_of: np.ndarray
    points: np.ndarray
    faces: np.ndarray
    walls: Segments
    forced: Segments
    shunned: frozenset[tuple[int, int]] = frozenset()

    @classmethod
    def none(cls, points: np.ndarray) -> Borders:
        """The borders of a city that is one region."""
        return cls(None, np.ones(len(points), dtype=np.int64), points, np.zeros(2), Segments.of([]), Segments.of([]))

    @property
    def is_strict(self) -> bool:
        return self.price is None

    def is_straddled(self, stops: np.ndarray, way: DrivenPath) -> bool:
        """Whether a route takes a forbidden step; or, under strict regions, has stops on both sides of a wall."""
        if not self.is_strict:
            return bool(self.forbidden_on(stops, way))
        face, count = self.faces[self.region_of[stops]], len(stops)
        if (face == face[0]).all():
            return False
        one, other = np.triu_indices(count, 1) if count <= _EVERY_PAIR else (np.arange(count - 1), np.arange(1, count))
        apart, xy = face[one] != face[other], self.points[stops]
        return len(self.walls.meetings(xy[one[apart]], xy[other[apart]]).query) > 0

    def forbidden_on(self, stops: np.ndarray, way: DrivenPath) -> list[int]:
        """The places in a route after which a forbidden step follows. `way` starts one site before the stops."""
        found = []
        for place in step_legs(self.region_of, stops).tolist():
            driven = way.path[way.visits[place + 1] : way.visits[place + 2] + 1]
            starts = np.vstack([self.points[stops[place]], driven[:-1]])
            ends = np.vstack([self.points[stops[place + 1]], driven[1:]])
            if place + 1 in way.trespasses or self.forced.blocks(starts, ends).any():
                found.append(place)
        return found

    def forbidden_among(self, stops: np.ndarray, travel: Travel) -> np.ndarray:
        """An estimate of the forbidden steps between all of these stops, as a matrix for the search."""
        region = self.region_of[stops]
        if self.is_strict:
            return region[:, None] != region
        island = travel.islands(stops)
        forbidden = island[:, None] != island
        if len(self._forced_near(stops)):
            cell_of, guides = cells_and_guides(self.points[stops], region, _CELLS)
            xy = self.points[stops[guides]]
            one, other = np.triu_indices(len(guides), 1)
            facing = np.zeros((len(guides), len(guides)), dtype=bool)
            facing[one, other] = facing[other, one] = self.forced.blocks(xy[one], xy[other])
            forbidden |= facing[cell_of][:, cell_of]
        for pair in self.shunned:
            forbidden[np.ix_(region == pair[0], region == pair[1])] = True
        return forbidden & (region[:, None] != region)

    def shunning(self, pairs: Iterable[tuple[int, int]]) -> Borders:
        """The same borders, with no step either way between these pairs of regions."""
        return replace(self, shunned=self.shunned.union(*({pair, pair[::-1]} for pair in pairs)))

    def local_key(self, stops: np.ndarray) -> str:
        """A key that stays equal while the steps among these stops do, even if their regions are renumbered."""
        _, first, label = np.unique(self.region_of[stops], return_index=True, return_inverse=True)
        near = Segments.of([]) if self.is_strict else self._forced_near(stops)
        return digest(self.price, first[label], near.a, near.b)

    def _forced_near(self, stops: np.ndarray) -> Segments:
        xy = self.points[stops]
        return self.forced.where(self.forced.touching_box([*xy.min(axis=0), *xy.max(axis=0)]))
