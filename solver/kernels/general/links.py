"""The small changes that a step makes to the lists, and taking them back."""

from __future__ import annotations

from .clock import NOWHERE
from .state import LOGGED, QUEUED, TOUCHED, FleetState, start_of


def touch(state: FleetState, shift: int) -> None:
    """Enter a shift in the undo log, before the step changes it."""
    step = state.step
    if step.is_touched[shift] == 0:
        step.is_touched[shift] = 1
        step.touched[state.counters[TOUCHED]] = shift
        state.counters[TOUCHED] += 1
        step.old_kind[shift], step.cut_at[shift] = state.kind[shift // state.days], start_of(state, shift)


def outdate(state: FleetState, shift: int) -> None:
    """Touch a shift, and have all of it worked out again."""
    touch(state, shift)
    state.shifts.stale[shift] = start_of(state, shift)


def connect(state: FleetState, tail: int, head: int) -> None:
    """Let `head` follow `tail`. It may be NOWHERE."""
    clock, step = state.clock, state.step
    if step.is_logged[tail] == 0:
        step.is_logged[tail], step.old_after[tail] = 1, clock.after[tail]
        step.logged[state.counters[LOGGED]] = tail
        state.counters[LOGGED] += 1
    clock.after[tail] = head
    if head != NOWHERE:
        clock.before[head] = tail
        state.length[tail] = state.distance[state.site[tail]][state.site[head]]
        clock.leg[tail] = state.time[state.site[tail]][state.site[head]]


def link(state: FleetState, node: int, tail: int) -> None:
    connect(state, node, state.clock.after[tail])
    connect(state, tail, node)
    state.shift[node] = state.shift[tail]


def unlink(state: FleetState, node: int) -> None:
    connect(state, state.clock.before[node], state.clock.after[node])
    connect(state, node, NOWHERE)
    state.shift[node] = NOWHERE


def open_trip(state: FleetState, depot: int) -> int:
    """Add an empty trip where the shift passes this depot node, and return it. The shift has a reload to spare."""
    start = start_of(state, state.shift[depot])
    reload = start + 2
    while state.shift[reload] != NOWHERE:
        reload += 1
    link(state, reload, start if depot == start else state.clock.before[depot])
    if depot != start:
        return reload
    # The reload now begins what was the first trip.
    old, new = start - state.visit_count, reload - state.visit_count
    state.centre_x[new], state.centre_y[new] = state.centre_x[old], state.centre_y[old]
    return start


def close_if_empty(state: FleetState, node: int) -> None:
    """Drop the trip that begins at this node, if it is a trip, has no visit, and is not its shift's only one."""
    following = state.clock.after[node]
    if node >= state.visit_count and following >= state.visit_count:
        start = start_of(state, state.shift[node])
        if node != start or following != start + 1:
            unlink(state, following if node == start else node)


def take_out(state: FleetState, visit: int) -> None:
    """Take all of a retailer's visits off their routes."""
    first = state.visits.first[visit]
    for each in range(first, first + state.visits.count[visit]):
        tail = state.clock.before[each]
        outdate(state, state.shift[each])
        state.step.cut_at[state.shift[each]] = tail
        unlink(state, each)
        close_if_empty(state, tail)


def enqueue(state: FleetState, visit: int, was_absent: int) -> None:
    """Put a retailer among those that the step is to place."""
    first, step = state.visits.first[visit], state.step
    if step.is_queued[first] == 0:
        step.is_queued[first], step.was_absent[first] = 1, was_absent
        step.queue[state.counters[QUEUED]] = first
        state.counters[QUEUED] += 1


def set_kind(state: FleetState, van: int, kind: int) -> None:
    """Make a van one of another kind. If that moves it to another depot, its shifts are outdated."""
    kinds, old = state.kinds, state.kind[van]
    for shift in range(van * state.days, (van + 1) * state.days):
        touch(state, shift)
        if kinds.site[kind] != kinds.site[old]:
            start = start_of(state, shift)
            state.shifts.stale[shift] = start
            for node in range(start, start + state.depot_nodes):
                state.site[node] = kinds.site[kind]
            node = start
            while node != start + 1:
                connect(state, node, state.clock.after[node])
                node = state.clock.after[node]
    state.kind[van] = kind
    if state.busy_days[van] > 0:
        kinds.taken[kinds.pool[old]] -= 1
        kinds.taken[kinds.pool[kind]] += 1


def undo(state: FleetState) -> None:
    """Put the lists back as they were before this step. The touched shifts are left outdated."""
    step = state.step
    for index in range(state.counters[QUEUED]):
        first = step.queue[index]
        for visit in range(first, first + state.visits.count[first]):
            state.shift[visit] = NOWHERE
    for index in range(state.counters[LOGGED]):
        connect(state, step.logged[index], step.old_after[step.logged[index]])
    for index in range(state.counters[TOUCHED]):
        shift = step.touched[index]
        state.shifts.stale[shift] = start_of(state, shift)
        if step.old_kind[shift] != state.kind[shift // state.days]:
            set_kind(state, shift // state.days, step.old_kind[shift])


def end_step(state: FleetState) -> None:
    step = state.step
    for index in range(state.counters[QUEUED]):
        step.is_queued[step.queue[index]] = 0
    for index in range(state.counters[LOGGED]):
        step.is_logged[step.logged[index]] = 0
    for index in range(state.counters[TOUCHED]):
        step.is_touched[step.touched[index]] = 0
    state.counters[QUEUED], state.counters[LOGGED], state.counters[TOUCHED] = 0, 0, 0
