"""Serves those whom the searches left out, where the days have room for them: if need be, on unevenly spaced days."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..geometry.polyline import norm
from ..progress import Progress
from ..routing.patterns import patterns_by_evenness
from ..routing.room import Room
from ..routing.vehicle_day import Cycle, VehicleDay, stops_of
from .searcher import Searcher
from .within_regions import absent_but_servable

# So many of a vehicle's retailers are asked to take other days, one at a time and then more and more together.
_MOST_ASKED = 6


def with_the_rest_placed(searcher: Searcher, days: list[VehicleDay], progress: Progress) -> list[VehicleDay]:
    """The days with each absent retailer that there is room for: the most important first, and then the lightest."""
    problem = searcher.problem
    if (
        not (problem.shares_vehicles or problem.settings.grace_min)
        or len(absent := absent_but_servable(searcher, days, progress)) == 0
    ):
        return days
    room = Room(problem, days, searcher.stock, progress)
    waiting = absent[np.lexsort((problem.demand[absent] * problem.visits[absent], -problem.level[absent]))].tolist()
    for stop in list(waiting):
        if cycle := room.find(stop, unevenly=True):
            room.put(cycle)
            waiting.remove(stop)
    for stop in waiting if problem.visits.max() > 1 else ():
        if room.is_spent:
            break
        for vehicle in room.nearest(stop, lambda vehicle: True):
            if cycle := _with_others_respaced(room, room.cycles[vehicle], stop):
                room.put(cycle)
                break
    return room.days


def _with_others_respaced(room: Room, cycle: Cycle, stop: int) -> Cycle:
    """A vehicle's work with this retailer added, and a few of its others on other days to make room; or none."""
    problem = room.problem

    def can_make_way(other: int) -> bool:
        groups = patterns_by_evenness(int(problem.visits[other]), int(problem.allowed[other]), problem.cycle)
        return sum(map(len, groups)) > 1 and max(problem.visits[other], problem.visits[stop]) > 1

    in_the_way = np.unique(stops_of(day for day in cycle if problem.allowed[stop] >> day.day & 1))
    nearest = in_the_way[np.argsort(norm(problem.travel.xy[in_the_way] - problem.travel.xy[stop]), kind="stable")]
    asked = [other for other in nearest.tolist() if can_make_way(other)][:_MOST_ASKED]
    for others in [*([each] for each in asked), *(asked[:count] for count in range(2, len(asked) + 1))]:
        found = _with_all(room, room.without(cycle, others) or [cycle[0]._replace(trips=())], [stop, *others])
        # To take a stop off a day can make it late, where the way is then drawn otherwise.
        if found and room.is_allowed(found):
            return found
    return []


def _with_all(room: Room, cycle: Cycle, stops: Sequence[int]) -> Cycle:
    for stop in stops:
        cycle = cycle and room.on_one_of([cycle], stop, unevenly=True)
    return cycle
