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
from ..problem.units import PER_HOUR
from .fleet import FOREVER, Kind
from .problem import DayRules

# Times here are finer than the search's, whose legs are rounded up.
_FINER = 1000
_PER_HOUR = PER_HOUR * _FINER
# With no depot hours, a van that may leave at any time does not leave at midnight.
_USUAL_START = 8 * _PER_HOUR

_Windows = Sequence[tuple[int, int]]


class Timetable(NamedTuple):
    """A day in hours from midnight. By node: when its service `starts`, the wait before it, and how `late` it is.

    A depot node's start is when the van is ready to leave it. The break begins at `rest`, on the leg from the node
    `rest_after`; both are None if there is none.
    """

    starts: np.ndarray
    waits: np.ndarray
    late: np.ndarray
    rest: float | None
    rest_after: int | None


def timetable(
    hours: np.ndarray,
    service: np.ndarray,
    windows: Sequence[_Windows],
    is_depot: np.ndarray,
    kind: Kind,
    rules: DayRules,
) -> Timetable:
    """The timetable of nodes from depot to depot, with these `hours` between them.

    It waits least, and leaves as late as delays nothing. A day that cannot be on time is as early as can be.
    """
    rules = DayRules(*(value * _FINER for value in rules))
    legs = (np.floor(hours * _PER_HOUR) - 1).clip(0).astype(np.int64) + is_depot[1:] * rules.reload
    windows = [[(opens * _FINER, closes * _FINER) for opens, closes in each] for each in windows]
    opens, closes, longest = kind.opens * _FINER, kind.closes * _FINER, kind.longest * _FINER + rules.reload
    clock, end = _clock(legs, service * _FINER, windows, rules), len(legs)
    late = np.zeros(end + 1)

    # Only a paid hour or a full shift is a reason to go round the break.
    is_paid, busy = kind.hour_cost > 0, int(legs.sum() + service.sum() * _FINER)
    good_enough = 0 if is_paid else min(busy + rules.rest, longest)
    duration, leaves = _best_day(clock, opens, closes, good_enough)
    if duration >= NEVER:
        late = _lateness(clock, opens, closes)
        windows = [[*each[:-1], (each[-1][0], each[-1][1] + int(by))] for each, by in zip(windows, late)]
        clock, closes = _clock(legs, service * _FINER, windows, rules), closes + int(late[-1])
        duration, leaves = _best_day(clock, opens, closes, good_enough)
    elif kind.opens == 0 and kind.closes in (24 * PER_HOUR, FOREVER):
        usual = _best_day(clock, _USUAL_START, closes, good_enough)
        duration, leaves = usual if usual[0] <= max(duration, good_enough) else (duration, leaves)
    starts, waits, rest, rest_after = _walk(clock, leaves, leaves + duration, is_depot)
    late = np.maximum(starts - [each[-1][1] - by for each, by in zip(windows, late)], 0)
    starts[-1] -= rules.reload
    late[-1] = max(starts[-1] - kind.closes * _FINER, 0)
    return Timetable(starts / _PER_HOUR, waits / _PER_HOUR, late / _PER_HOUR, rest and rest / _PER_HOUR, rest_after)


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
    """How late each node is, if the van leaves at once and the driver rests as soon as that is due."""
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
