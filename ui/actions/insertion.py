"""Where on a route stops that are moved there should go."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...gis.feature_set import FeatureSet, vertices_of
from ...gis.interop.qt import crs_from
from ...solver.model.clock_text import NO_END, Windows, windows_in
from ..state.shifts import hours_of
from ..state.stop_index import rows_by_route

_A_MOMENT_H = 1e-3


class Visit(NamedTuple):
    """A stop, by its route and its place on it, from 0."""

    route: str
    place: int


class _Times(NamedTuple):
    """A stop's windows and service, and the drive to it as planned, in hours."""

    windows: Windows
    service: float
    drive: float


def inserted(tour: Sequence[Visit], visits: Sequence[Visit], layers: Mapping[str, FeatureSet]) -> list[Visit]:
    """The tour with each visit where it makes the stops least late, and then adds least, as the crow flies."""
    stops, lines, tour = layers["stops"], layers["routes"], list(tour)
    rows, line = rows_by_route(stops), rows_by_route(lines)[tour[0].route][0]
    depot = vertices_of(lines.geometries[line] or b"")[0]
    scale = (math.cos(math.radians(depot[1])) if crs_from(stops.crs).isGeographic() else 1.0, 1.0)
    xy = {
        visit: (vertices_of(stops.geometries[rows[visit.route][visit.place]] or b"")[0] - depot) * scale
        for visit in (*tour, *visits)
    }
    leaves = dict(zip(lines.fields, lines.rows[line])).get("leaves")
    clock = _Clock(hours_of(leaves), tour, xy, stops) if leaves else None
    for visit in visits:
        way = np.array([(0.0, 0.0), *(xy[each] for each in tour), (0.0, 0.0)])
        away = np.hypot(*(way - xy[visit]).T)
        places = np.argsort(away[:-1] + away[1:] - np.hypot(*np.diff(way, axis=0).T), kind="stable").tolist()
        tour.insert(places[0] if clock is None else clock.least_late(tour, visit, places), visit)
    return tour


class _Clock:
    """Estimates lateness on one route. Its legs take as long as planned, and new ones are driven at their pace."""

    def __init__(self, leaves: float, tour: Sequence[Visit], xy: Mapping[Visit, np.ndarray], stops: FeatureSet) -> None:
        self._leaves, self._route = leaves, tour[0].route
        self._xy: dict[Visit | None, list[float]] = {None: [0.0, 0.0], **{k: each.tolist() for k, each in xy.items()}}
        self._times = {visit: _times_of(visit, stops) for visit in xy}
        length = sum(math.dist(self._xy[one], self._xy[other]) for one, other in zip([None, *tour], tour))
        self._pace = sum(self._times[visit].drive for visit in tour) / length if length else 0.0

    def least_late(self, tour: list[Visit], visit: Visit, places: Sequence[int]) -> int:
        """The first of these places that makes nobody later, or else the one that does so least."""
        enough, late = self._lateness(tour) + _A_MOMENT_H, {}
        for place in places:
            late[place] = self._lateness([*tour[:place], visit, *tour[place:]])
            if late[place] <= enough:
                return place
        return min(late, key=late.__getitem__)

    def _lateness(self, tour: Sequence[Visit]) -> float:
        time, late, last = self._leaves, 0.0, None
        for visit in tour:
            windows, service, drive = self._times[visit]
            is_planned = visit == (self._route, 0) if last is None else visit == (last.route, last.place + 1)
            time += drive if is_planned else self._pace * math.dist(self._xy[last], self._xy[visit])
            opens, closes = next((each for each in windows if time <= each[1]), windows[-1])
            late += max(time - closes, 0)
            time, last = max(time, opens) + service, visit
        return late


def _times_of(visit: Visit, stops: FeatureSet) -> _Times:
    rows = rows_by_route(stops)[visit.route]
    stop, last = (dict(zip(stops.fields, stops.rows[rows[place]])) for place in (visit.place, visit.place - 1))
    free_at = last["arrival_h"] + last["stop_min"] / 60 if visit.place else 0.0
    drive = max(stop["arrival_h"] - stop["wait_min"] / 60 - free_at, 0)
    return _Times(windows_in(stop["window"] or "") or ((0.0, NO_END),), stop["stop_min"] / 60, drive)
