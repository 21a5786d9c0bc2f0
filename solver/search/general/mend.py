"""Makes today's work fit today's limits, by taking as few stops off it as will do. The others keep their order."""

from __future__ import annotations

import numpy as np

from ...geometry.polyline import norm
from ...model.results import Route
from ...routing.evaluation import evaluate, peak
from ...routing.problem import Problem
from ...routing.vehicle_day import Cycle, VehicleDay, keeping
from ...travel.base import DrivenPath
from .tables import SearchTables


def trimmed(cycle: Cycle, tables: SearchTables) -> Cycle:
    """The vehicle's work without the retailers that make it break a limit."""
    problem, is_kept = tables.problem, np.ones(tables.problem.size, dtype=bool)
    for whole_day in cycle:
        # Each round takes a stop off, so this ends.
        while (left := keeping([whole_day], is_kept)) and len(stops := _culprits(problem, left[0])):
            tables.progress.check()
            is_kept[stops] = False
    return keeping(cycle, is_kept)


def _culprits(problem: Problem, day: VehicleDay) -> np.ndarray:
    """The stops to take off the day next; none if it is allowed. Whatever needs no drawing comes first."""
    vehicle_type, verdict = problem.fleet.types[day.type], evaluate(problem, day)
    for trip, violations in zip(day.trips, verdict.cargo_violations):
        stops, codes = trip.stops, {each.code for each in violations}
        is_unfit = (problem.needs[stops] & ~vehicle_type.skills != 0) | (problem.allowed[stops] >> day.day & 1 == 0)
        if codes & {"too_many_trips", "day_off"}:
            return stops
        if is_unfit.any():
            return stops[is_unfit]
        if codes:
            loads, pickups = problem.loads[stops], problem.pickups[stops]
            over = (peak(loads, pickups) - vehicle_type.capacity).clip(0)
            # At the fullest, the pick-ups of the earlier stops are on board, and the deliveries of the later ones.
            fullest = np.cumsum(np.vstack([0 * over, pickups - loads]), axis=0).argmax(axis=0)
            on_board = np.where(np.arange(len(stops))[:, None] < fullest, pickups, loads)
            relief = (np.minimum(on_board, over) / over.clip(1)).sum(axis=1)
            return stops[np.lexsort((_detours(problem, stops, vehicle_type.depot), relief))[-1:]]
    for route, way in zip(verdict.routes, verdict.ways):
        if set(route.problems) - {"no_crossing", "no_vehicle"}:
            return route.stops[[_in_the_way(problem, route, way)]]
    return np.empty(0, dtype=np.int64)


def _in_the_way(problem: Problem, route: Route, way: DrivenPath) -> int:
    """The place of the first stop after a forbidden step, or else the first that is late, or the farthest off."""
    if "straddles" in route.problems:
        places = problem.borders.forbidden_on(route.stops, way)
        return places[0] + 1 if places else -1
    is_late = np.asarray(route.late) > 0
    return int(is_late.argmax() if is_late.any() else _detours(problem, route.stops, route.depot).argmax())


def _detours(problem: Problem, stops: np.ndarray, depot: int) -> np.ndarray:
    """The metres that each stop adds to its trip, as the crow flies."""
    way = problem.travel.xy[problem.travel.sites_of(stops, depot)]
    legs = norm(np.diff(way, axis=0))
    return legs[:-1] + legs[1:] - norm(way[2:] - way[:-2])
