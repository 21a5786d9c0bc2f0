"""Works out a changed shift's loads and times, and whether a type of vehicle can do it."""

from __future__ import annotations

from .clock import (
    NEVER,
    NOWHERE,
    earliest_return,
    latest_departure,
    open_day,
    pass_backward,
    pass_forward,
    shortest_day,
)
from .state import TOUCHED, VEHICLES, GeneralRules, GeneralState, start_of, type_of


def refresh(state: GeneralState, rules: GeneralRules) -> None:
    """Bring every outdated shift up to date. One that has only gained a visit is timed from there, both ways."""
    clock = state.clock
    for index in range(state.counters[TOUCHED]):
        shift = state.scratch.touched[index]
        node = state.shifts.stale[shift]
        if node == NOWHERE:
            continue
        state.shifts.stale[shift] = NOWHERE
        tail, head = node, node + 1
        if node < state.visit_count:
            tail, head = clock.before[node], clock.after[node]
        else:
            _add_up(state, shift)
            vehicle_type = type_of(state, shift)
            open_day(clock, tail, head, state.types.opens[vehicle_type], state.types.closes[vehicle_type])
        if rules.limits_km:
            _measure_driven(state, shift)
        if rules.timed:
            pass_forward(clock, tail)
            pass_backward(clock, head)
            _measure_day(state, rules, shift)


def count_in(state: GeneralState, visit: int, shift: int, trip: int) -> None:
    """Add a visit to its trip's and its shift's totals, but for their length and times."""
    shifts, demand, measures = state.shifts, state.visits.demand, state.measures
    state.shift[visit], state.trip[visit] = shift, trip
    loads, peaks, wants = (trip - state.visit_count) * measures, shift * measures, visit * measures
    for measure in range(measures):
        load = state.load[loads + measure] + demand[wants + measure]
        state.load[loads + measure] = load
        if load > shifts.peak[peaks + measure]:
            shifts.peak[peaks + measure] = load
    shifts.count[shift] += 1
    shifts.needs[shift] |= state.visits.needs[visit]
    shifts.effort[shift] += state.visits.effort[visit]
    shifts.carried[shift] += demand[wants + 1]
    state.day_load[shift % state.days] += demand[wants + 1]


def can_do(state: GeneralState, shift: int, vehicle_type: int) -> bool:
    """Whether a vehicle of this type, at the shift's present depot, keeps within all its limits."""
    shifts, types, measures = state.shifts, state.types, state.measures
    if shifts.count[shift] == 0:
        return True
    if (
        shifts.returns[shift] >= NEVER
        or shifts.length[shift] >= NEVER
        or shifts.longest[shift] > types.longest[vehicle_type]
        or shifts.driven[shift] > types.most_driven[vehicle_type]
    ):
        return False
    for measure in range(measures):
        if shifts.peak[shift * measures + measure] > types.capacity[vehicle_type * measures + measure]:
            return False
    return (
        shifts.trips[shift] <= types.most_trips[vehicle_type] and shifts.needs[shift] & ~types.skills[vehicle_type] == 0
    )


def least_duration(state: GeneralState, busy: int, leaves: int, returns: int) -> int:
    """A bound on a day's length, from its work, its latest start and its earliest end. Single windows make it exact."""
    clock = state.clock
    if clock.rest > 0 and leaves < clock.rest_from and returns > clock.rest_until + clock.reload:
        busy += clock.rest
    return max(busy, returns - leaves) - clock.reload


def _add_up(state: GeneralState, shift: int) -> None:
    shifts, measures, start = state.shifts, state.measures, start_of(state, shift)
    was_busy = shifts.count[shift] > 0
    state.day_load[shift % state.days] -= shifts.carried[shift]
    shifts.count[shift], shifts.needs[shift], shifts.carried[shift], shifts.effort[shift] = 0, 0, 0, 0.0
    for measure in range(measures):
        shifts.peak[shift * measures + measure] = 0
    for node in range(start + 2, start + state.depot_nodes):
        state.shift[node] = NOWHERE

    node, trip, trips, length = start, start, 0, 0
    while node != start + 1:
        if node < state.visit_count:
            count_in(state, node, shift, trip)
        else:
            trip, trips = node, trips + 1
            state.shift[node], state.trip[node] = shift, node
            for measure in range(measures):
                state.load[(node - state.visit_count) * measures + measure] = 0
        length += state.length[node] if state.length[node] < state.forbidden else NEVER
        node = state.clock.after[node]
    shifts.trips[shift], shifts.length[shift] = trips, length

    if was_busy != (shifts.count[shift] > 0):
        vehicle, change = shift // state.days, -1 if was_busy else 1
        state.busy_days[vehicle] += change
        if state.busy_days[vehicle] == (0 if was_busy else 1):
            state.types.taken[state.types.pool[state.type[vehicle]]] += change
            state.counters[VEHICLES] += change


def _measure_driven(state: GeneralState, shift: int) -> None:
    after, site, start = state.clock.after, state.site, start_of(state, shift)
    node, driven = start, 0
    while node != start + 1:
        driven += state.driven[site[node]][site[after[node]]]
        node = after[node]
    state.shifts.driven[shift] = driven


def _measure_day(state: GeneralState, rules: GeneralRules, shift: int) -> None:
    clock, shifts, start = state.clock, state.shifts, start_of(state, shift)
    returns = earliest_return(clock, start + 1, clock.ready[start + 1], clock.ready_owing[start + 1])
    shifts.returns[shift] = returns
    if not rules.counts_hours:
        return
    leaves = latest_departure(clock, start, clock.due[start], clock.due_owing[start])
    shortest = max(least_duration(state, clock.worked[start + 1], leaves, returns), 0)
    longest, limit = shortest, state.types.longest[type_of(state, shift)]
    if rules.intricate and shortest <= limit and returns < NEVER:
        longest = returns - clock.ready_owing[start] - clock.reload
        if longest > limit:
            longest = shortest_day(clock, start, start + 1, limit + clock.reload) - clock.reload
    shifts.leaves[shift], shifts.shortest[shift], shifts.longest[shift] = leaves, shortest, longest
