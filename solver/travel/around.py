"""Travel without roads: straight, but round must-divide lines or through their crossings."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist

from ..cache import digest
from ..geometry import polyline
from ..geometry.bisect import cells_and_guides
from ..geometry.network import walk_back
from ..geometry.segments import Segments
from ..progress import Progress
from .base import DrivenPath, Travel
from .straight import StraightTravel
from .visibility import VisibilityGraph

_CELLS = 48
_EXACT_NEIGHBOURS = 16
_GUIDES = 3


class TravelAroundBarriers(StraightTravel):
    """Straight legs that go round the must-divide lines, or through their crossings.

    Drawn legs are always shortest ways. So is the table between near stops; between far ones it is an estimate.

    Where no way leads from one site to another, the walls that seal them off are left out, and no others.
    """

    def __init__(
        self,
        plain: Travel,
        sites: np.ndarray,
        walls: list[np.ndarray],
        gates: np.ndarray,
        frame: np.ndarray,
        progress: Progress,
        last_resort: bool = False,
    ) -> None:
        """`sites` are the places of `plain`, moved off any wall that they stand on."""
        super().__init__(plain.xy, plain.depots, plain.metres_an_hour)
        self._map = VisibilityGraph(walls, gates, sites, frame, progress)
        self._from_depot = {depot: self._map.from_site(depot) for depot in self.depots.tolist()}
        self._fallback = plain
        if not last_resort and len(np.unique(self._map.component)) > 1 and (open_walls := self._unsealed()):
            self._fallback = TravelAroundBarriers(plain, sites, open_walls, gates, frame, progress, last_resort=True)

    def round_trip_hours(self, stops: np.ndarray) -> np.ndarray:
        batches = np.array_split(stops, 1 + len(stops) // 500)
        legs = [np.concatenate([self._lengths(np.full(len(b), depot), b) for b in batches]) for depot in self.depots]
        return 2 * np.min(legs, axis=0) / self.metres_an_hour

    def islands(self, stops: np.ndarray) -> np.ndarray:
        return self._map.component[stops]

    def local_key(self, stops: np.ndarray) -> object:
        guides = stops[:: max(len(stops) // _CELLS, 1)]
        legs = [self._lengths(np.full(len(guides), depot), guides) for depot in self.depots]
        xy, walls = self.xy[stops], self._map.walls
        near = walls.where(walls.touching_box([*xy.min(axis=0), *xy.max(axis=0)]))
        outline = Segments(xy, np.roll(xy, len(xy) // 2, axis=0))
        return digest(np.round(legs), near.blocks(outline.a, outline.b))

    def trace(self, sites: np.ndarray) -> DrivenPath:
        start, end = sites[:-1], sites[1:]
        turns = [np.empty((0, 2))] * len(start)
        blocked = self._blocked(start, end)
        lost = blocked & (self._map.component[start] != self._map.component[end])
        by_depot = np.isin(start, self.depots) | np.isin(end, self.depots)
        for leg in np.flatnonzero(blocked & ~lost & by_depot):
            outward = start[leg] in self._from_depot
            distance, before = self._from_depot[start[leg] if outward else end[leg]]
            (length,), (last,) = self._map.arrive(distance, (end if outward else start)[leg : leg + 1])
            lost[leg] = np.isinf(length)
            if not lost[leg]:
                turns[leg] = self._map.xy[walk_back(before, last)[:: 1 if outward else -1]]
        inner = np.flatnonzero(blocked & ~lost & ~by_depot)
        if len(inner):
            for leg, length, points in zip(inner, *self._map.ways(start[inner], end[inner], drawn=True)):
                turns[leg], lost[leg] = points, np.isinf(length)
        for leg in np.flatnonzero(lost):
            turns[leg] = self._fallback.trace(sites[leg : leg + 2]).path[1:-1]
        visits = np.cumsum([0] + [len(points) + 1 for points in turns])
        path = np.empty((visits[-1] + 1, 2))
        path[visits] = self.xy[sites]
        path[np.setdiff1d(np.arange(len(path)), visits)] = np.concatenate(turns)
        hours = np.diff(polyline.stations(path)[visits]) / self.metres_an_hour
        return DrivenPath(path, visits, hours, tuple(np.flatnonzero(lost).tolist()))

    def _blocked(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        return self._map.walls.blocks(self._map.sites[start], self._map.sites[end])

    def _lengths(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        length = polyline.norm(self.xy[start] - self.xy[end])
        blocked = self._blocked(start, end)
        length[blocked] = np.inf
        joined = np.flatnonzero(blocked & (self._map.component[start] == self._map.component[end]))
        if len(joined):
            length[joined] = self._map.ways(start[joined], end[joined])[0]
        lost = np.flatnonzero(np.isinf(length))
        length[lost] = polyline.norm(self.xy[start[lost]] - self.xy[end[lost]])
        if len(lost) and isinstance(self._fallback, TravelAroundBarriers):
            length[lost] = self._fallback._lengths(start[lost], end[lost])
        return length

    def _metres(self, stops: np.ndarray) -> np.ndarray:
        metres = super()._metres(stops)
        count, xy = len(stops), self.xy[stops]
        # One guide stands for each cell of stops: what two guides lose to a wall, all their stops are taken to lose.
        cell_of, guides = cells_and_guides(xy, self._map.site_yard[stops], _CELLS)
        one, other = np.triu_indices(len(guides), 1)
        detour = np.zeros((len(guides), len(guides)))
        detour[one, other] = (
            self._lengths(stops[guides[one]], stops[guides[other]]) - metres[guides[one], guides[other]]
        )
        detour += detour.T
        for index in np.flatnonzero(detour.max(axis=1) > 0.01):
            metres[np.flatnonzero(cell_of == index), :count] += detour[index, cell_of]
        self._progress.check()

        if count > len(guides):
            away, near = cKDTree(xy).query(xy, min(_EXACT_NEIGHBOURS + 1, count))
            one, other, away = np.repeat(np.arange(count), near.shape[1]), near.ravel(), away.ravel()
            metres[one, other] = metres[other, one] = away
            clearance = self._map.walls.nearest(xy).distance
            doubtful = away >= clearance[one] + clearance[other] - 0.2
            one, other = np.divmod(
                np.unique((np.minimum(one, other) * count + np.maximum(one, other))[doubtful]), count
            )
            metres[one, other] = metres[other, one] = self._lengths(stops[one], stops[other])
        for column, depot in enumerate(self.depots.tolist(), count):
            metres[column, :count] = metres[:count, column] = self._depot_legs(depot, stops, guides)
        return metres

    def _depot_legs(self, depot: int, stops: np.ndarray, guides: np.ndarray) -> np.ndarray:
        """The metres from a depot to each stop.

        Each stop tries the last turns on the way to the guides near it. That is a real way, and mostly the best.
        """
        sites, depots = self._map.sites, np.full(len(stops), depot)
        if (self._map.component[stops] != self._map.component[depot]).all():
            if isinstance(self._fallback, TravelAroundBarriers):
                return self._fallback._depot_legs(depot, stops, guides)
            return polyline.norm(sites[stops] - sites[depot])
        length = np.where(self._blocked(depots, stops), np.inf, polyline.norm(sites[stops] - sites[depot]))
        distance, before = self._from_depot[depot]
        left = np.flatnonzero(np.isinf(length))
        if len(left) and len(distance):
            last = self._map.arrive(distance, stops[guides])[1]
            tried = last[cdist(sites[stops[left]], sites[stops[guides]]).argsort(axis=1)[:, :_GUIDES]]
            tried = np.hstack([tried, np.where(tried >= 0, before[tried], -1)]).clip(-1)
            total = distance[tried] + polyline.norm(self._map.xy[tried] - sites[stops[left], None])
            total[tried < 0] = np.inf
            while len(row := np.flatnonzero(np.isinf(length[left]) & np.isfinite(total).any(axis=1))):
                column = total[row].argmin(axis=1)
                clear = ~self._map.walls.blocks(sites[stops[left[row]]], self._map.xy[tried[row, column]])
                length[left[row[clear]]] = total[row, column][clear]
                total[row] = np.where(tried[row] == tried[row, column, None], np.inf, total[row])
        left = np.flatnonzero(np.isinf(length))
        if len(left):
            length[left] = self._lengths(depots[left], stops[left])
        return length

    def _unsealed(self) -> list[np.ndarray]:
        """The walls, less those parts that have a different component on either side."""
        walls = self._map.walls
        middle = (walls.a + walls.b) / 2
        normal = polyline.unit(walls.b - walls.a)[:, ::-1] * (-0.1, 0.1)
        left, right = (self._map.component_of_yard[self._map.yard_of(middle + side * normal)[0]] for side in (1, -1))
        label = np.where(left == right, walls.owner, -1)
        return [np.vstack([walls.a[a:b], walls.b[b - 1]]) for a, b in polyline.runs(label) if label[a] >= 0]
