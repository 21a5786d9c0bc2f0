"""The clock times of one vehicle's day, from the times of its legs as they are drawn."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..kernels.general.clock import (
    NEVER,
    NOWHERE,
    Clock,
    arrival_rested,
    open_day,
    pass_backward,
    pass_forward,
    served_by,
    shortest_day,
)
from .fleet import VehicleType
from .problem import ALWAYS, DayRules, Problem
from .units import FOREVER, PER_HOUR

# Times here are finer than the search's, whose legs are rounded up.
_FINER = 1000
_PER_HOUR = PER_HOUR * _FINER
# With no depot hours, a vehicle that may leave at any time does not leave at midnight.
_USUAL_START_H = 8

_Windows = Sequence[tuple[int, int]]


class TripTimes(NamedTuple):
    """One trip's times, in hours. `leaves` and `rest`, the start of a break on this trip, count from midnight.

    By stop: `arrivals` are the starts of service, from leaving; the `waits` before them; and how `late` each is.
    The trip takes `hours`, and is `late_back` at its depot by so much.
    """

    leaves: float
    hours: float
    arrivals: np.ndarray
    waits: np.ndarray
    late: np.ndarray
    late_back: float = 0.0
    rest: float | None = None


class _NodeTimes(NamedTuple):
    """A day in hours from midnight. By node: when its service `starts`, the wait before it, and how `late` it is.

    A depot node's start is when the vehicle is ready to leave it. The break begins at `rest`, on the leg from the node
    `rest_after`; both are None if there is none.
    """

    starts: np.ndarray
    waits: np.ndarray
    late: np.ndarray
    rest: float | None
    rest_after: int | None


def timetable(
    problem: Problem, vehicle_type: VehicleType, trips: Sequence[np.ndarray], leg_hours: Sequence[np.ndarray]
) -> list[TripTimes]:
    """The times of a day's trips, each given by its stops and by the hours of its legs.

    It waits least, and leaves as late as delays nothing. A day that cannot be on time is as early as can be.
    """
    if not problem.has_hours:
        return _without_waiting(problem, trips, leg_hours)
    nodes = np.concatenate([[-1], *(np.append(stops, -1) for stops in trips)])
    times = _node_times(problem, vehicle_type, nodes, np.concatenate(leg_hours))
    found, depots = [], np.flatnonzero(nodes < 0).tolist()
    for first, last in zip(depots, depots[1:]):
        leaves, at_stops = float(times.starts[first]), slice(first + 1, last)
        # A later trip waits at the depot, not at its first stop.
        if first > 0 and times.rest_after != first:
            leaves, times.waits[first + 1] = leaves + float(times.waits[first + 1]), 0.0
        returns = float(times.starts[last]) - (0 if last == depots[-1] else problem.day_rules.reload / PER_HOUR)
        is_resting = times.rest_after is not None and first <= times.rest_after < last
        by_stop = times.starts[at_stops] - leaves, times.waits[at_stops], times.late[at_stops]
        rest = times.rest if is_resting else None
        found.append(TripTimes(leaves, max(returns - leaves, 0.0), *by_stop, float(times.late[last]), rest))
    return found


def _without_waiting(problem: Problem, trips: Sequence[np.ndarray], leg_hours: Sequence[np.ndarray]) -> list[TripTimes]:
    found, leaves = [], float(_USUAL_START_H)
    for stops, legs in zip(trips, leg_hours):
        times = np.cumsum(legs + np.append(0.0, problem.service[stops] / PER_HOUR))
        found.append(TripTimes(leaves, float(times[-1]), times[:-1], np.zeros(len(stops)), np.zeros(len(stops))))
        leaves += float(times[-1]) + problem.day_rules.reload / PER_HOUR
    return found


def _node_times(problem: Problem, vehicle_type: VehicleType, nodes: np.ndarray, hours: np.ndarray) -> _NodeTimes:
    """The times of nodes from depot to depot, with these `hours` between them. A depot node is -1."""
    rules, is_depot = DayRules(*(value * _FINER for value in problem.day_rules)), nodes < 0
    service = problem.service[nodes] * ~is_depot * _FINER
    legs = (np.floor(hours * _PER_HOUR) - 1).clip(0).astype(np.int64) + is_depot[1:] * rules.reload
    in_ticks = (ALWAYS if node < 0 else problem.windows[node] for node in nodes.tolist())
    windows = [[(opens * _FINER, closes * _FINER) for opens, closes in each] for each in in_ticks]
    opens, closes = vehicle_type.opens * _FINER, vehicle_type.closes * _FINER
    clock, late = _clock(legs, service, windows, rules), np.zeros(len(nodes))
    # Only a paid hour or a full shift is a reason to go round the break.
    longest, busy = vehicle_type.longest * _FINER + rules.reload, int(legs.sum() + service.sum())
    good_enough = 0 if vehicle_type.hour_cost > 0 else min(busy + rules.rest, longest)
    duration, leaves = _best_day(clock, opens, closes, good_enough)
    if duration >= NEVER:
        late = _lateness(clock, opens, closes)
        windows = [[*each[:-1], (each[-1][0], each[-1][1] + int(by))] for each, by in zip(windows, late)]
        clock = _clock(legs, service, windows, rules)
        duration, leaves = _best_day(clock, opens, closes + int(late[-1]), good_enough)
    elif vehicle_type.opens == 0 and vehicle_type.closes in (24 * PER_HOUR, FOREVER):
        usual = _best_day(clock, _USUAL_START_H * _PER_HOUR, closes, good_enough)
        duration, leaves = usual if usual[0] <= max(duration, good_enough) else (duration, leaves)
    starts, waits, rest, rest_after = _walk(clock, leaves, leaves + duration, is_depot)
    late = np.maximum(starts - [each[-1][1] - by for each, by in zip(windows, late)], 0)
    starts[-1] -= rules.reload
    late[-1] = max(starts[-1] - closes, 0)
    return _NodeTimes(starts / _PER_HOUR, waits / _PER_HOUR, late / _PER_HOUR, rest and rest / _PER_HOUR, rest_after)


def _clock(legs: np.ndarray, service: np.ndarray, windows: Sequence[_Windows], rules: DayRules) -> Clock:
    count = len(service)
    opens, closes = zip(*(window for each in windows for window in each))
    links = [*range(1, count), NOWHERE], [NOWHERE, *range(count - 1)]
    first_window = np.cumsum([0, *map(len, windows)]).tolist()
    labels = ([0] * count for _ in range(6))
    return Clock(*rules, *links, legs.tolist(), service.tolist(), first_window, opens, closes, *labels)


def _best_day(clock: Clock, opens: int, closes: int, good_enough: int) -> tuple[int, int]:
    """The day's length, or NEVER, and when it starts."""
    end = len(clock.after) - 1
    open_day(clock, 0, end, opens, closes)
    pass_forward(clock, 0)
    return shortest_day(clock, 0, end, good_enough), clock.departure[0]


def _lateness(clock: Clock, opens: int, closes: int) -> np.ndarray:
    """How late each node is, if the vehicle leaves at once and the driver rests as soon as that is due."""
    time, is_owing, late = opens, clock.rest > 0 and opens < clock.rest_from, np.zeros(len(clock.after))
    for node, leg in enumerate(clock.leg, 1):
        arrival = time + leg
        finish = served_by(clock, node, arrival)
        finish = finish if finish < NEVER else arrival + clock.service[node]
        if is_owing and (arrival >= clock.rest_from or finish > clock.rest_until):
            arrival, is_owing = arrival_rested(clock, time, leg), False
        late[node] = max(arrival - clock.closes[clock.first_window[node + 1] - 1], 0)
        time = arrival + clock.service[node] if late[node] else served_by(clock, node, arrival)
    late[-1] = max(time - clock.reload - closes, 0)
    return late


def _walk(
    clock: Clock, leaves: int, back: int, is_depot: np.ndarray
) -> tuple[np.ndarray, np.ndarray, int | None, int | None]:
    """The starts, the waits and the break of a day between these times. The driver rests as soon as that is free."""
    end = len(clock.after) - 1
    open_day(clock, 0, end, leaves, back - clock.reload)
    pass_backward(clock, end)
    is_owing = clock.rest > 0 and leaves < clock.rest_from and back - clock.reload > clock.rest_until
    starts, waits, rest, rest_after = np.full(end + 1, leaves), np.zeros(end + 1), None, None
    time = leaves
    for node, leg in enumerate(clock.leg, 1):
        arrival, rested = time + leg, arrival_rested(clock, time, leg)
        is_due = served_by(clock, node, arrival) - clock.service[node] >= clock.rest_from
        if is_owing and ((is_due and rested <= clock.due[node]) or arrival > clock.due_owing[node]):
            is_on_arrival = time < clock.rest_from and arrival <= clock.rest_until and not is_depot[node]
            rest = max(arrival if is_on_arrival else time, clock.rest_from)
            arrival, is_owing, rest_after = rested, False, node - 1
        finish = served_by(clock, node, arrival)
        starts[node] = finish - clock.service[node]
        waits[node] = starts[node] - time - leg - (clock.rest if rest_after == node - 1 else 0)
        time = finish
    return starts, waits, rest, rest_after
