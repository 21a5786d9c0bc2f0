"""Times one vehicle's day: windows, waiting, the driver's break, and when to leave.

Each node has an earliest time to be `ready` to drive on, and a latest time by which it is `due` to be reached. With
those, an insertion is tested in constant time. With a break there are two of each: one for a driver who has rested or
need not, and one for a driver who is still `owing` the break. A break may be taken anywhere between two services.
"""

from __future__ import annotations

from typing import Any, NamedTuple

NOWHERE = -1
NEVER = 1 << 50

# Places in `Clock.rule`: the hours within which a break starts; and the times of leaving and returning that need none.
FIRST, LAST, FREE_FROM, FREE_UNTIL = 0, 1, 2, 3
# The rules for the break. By all but the usual one it must be taken: within its hours, or else at any time of a day
# that begins after those have begun, or that ends before they end.
USUAL, IN_ITS_HOURS, IN_A_LATE_DAY, IN_AN_EARLY_DAY = 0, 1, 2, 3

# Each try at a later departure gives up one more window.
_MOST_DEPARTURES = 40


class Clock(NamedTuple):
    """Days as linked lists of nodes, with their times in hundredths of a second.

    `leg` is the time from a node to the next. Every leg into a depot includes `reload`, even the day's last, so a day
    ends that much later here than it really does. Node k's windows are `first_window[k]` up to `last_window[k]`.
    `worked` is the time driven and served up to leaving a node. A day longer than `most_unrested` has its break.
    `rule` is the usual one, but within `shortest_day`, which leaves the start and the rule of its day in `departure`.
    """

    rest: int
    rest_from: int
    rest_until: int
    reload: int
    most_unrested: int
    rule: Any
    after: Any
    before: Any
    leg: Any
    service: Any
    first_window: Any
    last_window: Any
    opens: Any
    closes: Any
    ready: Any
    ready_owing: Any
    due: Any
    due_owing: Any
    worked: Any
    departure: Any


def served_by(clock: Clock, node: int, arrival: int) -> int:
    """When the service ends at the earliest; NEVER if the last window has closed."""
    # Here and below, `range`, `max` and `min` would be slow in plain Python.
    window = clock.first_window[node]
    while window < clock.last_window[node]:
        if arrival <= clock.closes[window]:
            return (arrival if arrival > clock.opens[window] else clock.opens[window]) + clock.service[node]
        window += 1
    return NEVER


def latest_start(clock: Clock, node: int, leaving: int) -> int:
    """When the service must start at the latest, to have ended by `leaving`; -NEVER if no window is that early."""
    start, window = leaving - clock.service[node], clock.last_window[node] - 1
    while window >= clock.first_window[node]:
        if start >= clock.opens[window]:
            return start if start < clock.closes[window] else clock.closes[window]
        window -= 1
    return -NEVER


def arrival_rested(clock: Clock, leaving: int, leg: int) -> int:
    """The end of a leg on which the break is taken."""
    return max(leaving + leg, clock.rule[FIRST]) + clock.rest if leaving <= clock.rule[LAST] else NEVER


def leaving_owing(clock: Clock, due: int, due_owing: int, leg: int) -> int:
    """The latest start of a leg for a driver who owes the break, and takes it on this leg or later."""
    if due - clock.rest < clock.rule[FIRST]:
        return due_owing - leg
    return max(due_owing - leg, min(due - clock.rest - leg, clock.rule[LAST]))


def open_day(clock: Clock, start: int, end: int, opens: int, closes: int) -> None:
    """Bound a day by these hours. A driver who leaves late enough, or is back early enough, needs no break."""
    clock.ready[start], clock.ready_owing[start] = max(opens, clock.rule[FREE_FROM]), opens
    clock.due[end], clock.due_owing[end] = closes + clock.reload, min(closes, clock.rule[FREE_UNTIL]) + clock.reload


def open_day_by(clock: Clock, kind: int, start: int, end: int, opens: int, closes: int) -> None:
    """The same, under one of the rules for the break."""
    rule, is_any_time = clock.rule, kind > IN_ITS_HOURS
    rule[FIRST], rule[LAST] = (0, NEVER - 1) if is_any_time else (clock.rest_from, clock.rest_until)
    rule[FREE_FROM], rule[FREE_UNTIL] = (clock.rest_from, clock.rest_until) if kind == USUAL else (NEVER, -NEVER)
    opens = max(opens, clock.rest_from) if kind == IN_A_LATE_DAY else opens
    open_day(clock, start, end, opens, min(closes, clock.rest_until) if kind == IN_AN_EARLY_DAY else closes)


def pass_forward(clock: Clock, node: int) -> None:
    """Work out the earliest times of all nodes after this one."""
    after, legs = clock.after, clock.leg
    ready, owing, worked = clock.ready[node], clock.ready_owing[node], clock.worked[node]
    while after[node] != NOWHERE:
        leg, node = legs[node], after[node]
        arrival = ready + leg
        if clock.rest > 0:
            arrival = min(arrival, arrival_rested(clock, owing, leg))
            owing = served_by(clock, node, owing + leg)
            clock.ready_owing[node] = owing
        ready = served_by(clock, node, arrival)
        worked += leg + clock.service[node]
        clock.ready[node], clock.worked[node] = ready, worked


def pass_backward(clock: Clock, node: int) -> None:
    """Work out the latest times of all nodes before this one."""
    before, legs = clock.before, clock.leg
    due, owing = clock.due[node], clock.due_owing[node]
    while before[node] != NOWHERE:
        node = before[node]
        if clock.rest > 0:
            owing = latest_start(clock, node, leaving_owing(clock, due, owing, legs[node]))
            clock.due_owing[node] = owing
        due = latest_start(clock, node, due - legs[node])
        clock.due[node] = due


def earliest_return(clock: Clock, end: int, ready: int, owing: int) -> int:
    """The day's end, from the two times of arriving at its last node; NEVER if both are too late."""
    if clock.rest > 0 and owing <= clock.due_owing[end]:
        return min(owing, ready)
    return ready if ready <= clock.due[end] else NEVER


def latest_departure(clock: Clock, start: int, due: int, owing: int) -> int:
    """The day's start, from the two times at which its first node is due."""
    if clock.rest > 0 and due < clock.ready[start]:
        return owing
    return due


def shortest_day(clock: Clock, start: int, end: int, good_enough: int) -> int:
    """The least time from leaving to returning, or the first found that is `good_enough`. The passes have been made.

    A day that escapes its break by the usual rule, but is too long to go without one, is tried by the other rules.
    """
    opens, closes, unrested = (
        clock.ready_owing[start],
        clock.due[end] - clock.reload,
        clock.most_unrested + clock.reload,
    )
    shortest, leaves, rule = NEVER, 0, USUAL
    for kind in range(IN_AN_EARLY_DAY + 1):
        enough = min(good_enough, unrested) if kind == USUAL and clock.worked[end] <= unrested else good_enough
        length = _shortest_by_the_rule(clock, start, end, enough)
        leaving = clock.departure[0]
        if kind == USUAL:
            has_rested = leaving < clock.rest_from and leaving + length > clock.due_owing[end]
            if length <= unrested or length >= NEVER or has_rested:
                clock.departure[1] = USUAL
                return length
        elif length < shortest:
            shortest, leaves, rule = length, leaving, kind
        is_done = kind == IN_AN_EARLY_DAY or shortest <= max(good_enough, clock.worked[end] + clock.rest) < NEVER
        open_day_by(clock, USUAL if is_done else kind + 1, start, end, opens, closes)
        if is_done:
            break
    clock.departure[0], clock.departure[1] = leaves, rule
    return shortest


def _shortest_by_the_rule(clock: Clock, start: int, end: int, good_enough: int) -> int:
    """Of equally short days it takes the earliest.

    Waiting that a later start cannot remove is held in place by a window that closes, so each further try starts just
    too late for that one.
    """
    shortest, leaving, busy, free_from = NEVER, clock.ready_owing[start], clock.worked[end], clock.rule[FREE_FROM]
    for _ in range(_MOST_DEPARTURES):
        back = return_after(clock, start, end, leaving)
        if back >= NEVER:
            break
        leaving = _departure_before(clock, start, end, back)
        if back - leaving < shortest:
            shortest, clock.departure[0] = back - leaving, leaving
        if shortest <= max(good_enough, busy):
            break
        has_rested = leaving < free_from and back > clock.due_owing[end]
        leaving = free_from if has_rested and back - leaving <= busy + clock.rest else leaving + 1
    return shortest


def return_after(clock: Clock, node: int, end: int, leaving: int) -> int:
    """The earliest end of a day that leaves its first node no sooner than this; NEVER if it would be late."""
    ready, owing = max(leaving, clock.rule[FREE_FROM]), leaving
    while node != end:
        leg, node = clock.leg[node], clock.after[node]
        arrival = ready + leg
        if clock.rest > 0:
            arrival = min(arrival, arrival_rested(clock, owing, leg))
            owing = served_by(clock, node, owing + leg)
        ready = served_by(clock, node, arrival)
    return earliest_return(clock, end, max(ready, end_of_a_due_break(clock)), owing)


def end_of_a_due_break(clock: Clock) -> int:
    """The earliest end of a day that must have its break. The last leg's reload, which is not real, cannot hide it."""
    return clock.rule[FIRST] + clock.rest + clock.reload if clock.rule[FREE_FROM] == NEVER else 0


def _departure_before(clock: Clock, start: int, node: int, back: int) -> int:
    due, owing = back, min(back, clock.due_owing[node])
    while node != start:
        node = clock.before[node]
        if clock.rest > 0:
            owing = latest_start(clock, node, leaving_owing(clock, due, owing, clock.leg[node]))
        due = latest_start(clock, node, due - clock.leg[node])
    return latest_departure(clock, start, due, owing)
