"""The routes as the search holds them, and the small changes that it makes to them.

Nodes below `stop_count` are stops. Node `stop_count + r` is route r's depot, so each route is a ring of links,
and no change costs more for there being more stops.
"""

from __future__ import annotations

from math import sqrt
from typing import Any, NamedTuple

# Places in `SearchState.tally`.
REMOVED = 0
INSERTED = 1
TOUCHED = 2
IN_USE = 3
# Places in `SearchState.books`.
COST = 0
STRAIN = 1

NOWHERE = -1
INFINITE = 1e300


class SearchRules(NamedTuple):
    """What the search may do and what it pays: hard limits, prices, a soft band, and the size of an iteration.

    Prices are for a centimetre of travel and a metre of spread. A route's measure is a weighted sum of its load, stops
    and time. Outside [low, high] it is under strain.
    """

    capacity: int
    most_stops: int
    most_time: int
    most_routes: int
    timed: bool
    travel_price: float
    spread_price: float
    vehicle_price: float
    move_price: float
    strain_price: float
    per_load: float
    per_stop: float
    per_time: float
    low: float
    high: float
    longest_string: int
    most_strings: float
    candidates: int


class SearchState(NamedTuple):
    """The search's state: a subproblem's data, its present routes as linked lists, and the undo log of an iteration.

    `counters` and `totals` hold the single numbers that change, since a named tuple's own fields cannot.
    """

    stop_count: int
    slots: int
    distance: Any
    time: Any
    near: Any
    rng: Any
    counters: Any
    totals: Any
    # By node.
    after: Any
    before: Any
    route: Any
    x: Any
    y: Any
    demand: Any
    service: Any
    home: Any
    remoteness: Any
    # By route. A stop at offset p from the centre adds |p| + lean · p to the spread, as it draws the centre along.
    load: Any
    count: Any
    duration: Any
    spread: Any
    centre_x: Any
    centre_y: Any
    lean_x: Any
    lean_y: Any
    depot: Any
    # By depot: a route that is empty, or NOWHERE.
    spare: Any
    # What the present iteration has done, so that it can be undone.
    removed: Any
    removed_after: Any
    removed_from: Any
    queue: Any
    queue_key: Any
    touched: Any
    is_touched: Any
    has_changed: Any
    cut_at: Any
    old_load: Any
    old_count: Any
    old_duration: Any


def touch(state: SearchState, route: int) -> None:
    """Enter a route in the undo log, before the iteration changes it."""
    if state.is_touched[route] == 0:
        state.is_touched[route] = 1
        state.touched[state.counters[TOUCHED]] = route
        state.counters[TOUCHED] += 1
        state.cut_at[route] = state.stop_count + route
        state.old_load[route] = state.load[route]
        state.old_count[route] = state.count[route]
        state.old_duration[route] = state.duration[route]


def strain(rules: SearchRules, load: int, count: int, duration: int) -> float:
    """How far a route lies outside the soft band.

    It is convex, so that passing an excess on to a neighbour pays until it reaches a route with room.
    """
    measure = rules.per_load * load + rules.per_stop * count + rules.per_time * duration
    excess = max(measure - rules.high, rules.low - measure)
    return excess + 0.5 * excess * excess if excess > 0.0 else 0.0


def spread_estimate(state: SearchState, stop: int, route: int) -> float:
    """What a stop adds to a route's spread, judged by the route's last recorded centre."""
    east, north = state.x[stop] - state.centre_x[route], state.y[stop] - state.centre_y[route]
    return sqrt(east * east + north * north) + east * state.lean_x[route] + north * state.lean_y[route]


def measure_spread(state: SearchState, route: int, note: bool) -> float:
    """The route's exact spread. With `note`, it is recorded, and so are its centre and lean."""
    after, x, y, stops, count = state.after, state.x, state.y, state.stop_count, state.count[route]
    total, centre_x, centre_y, lean_x, lean_y = 0.0, 0.0, 0.0, 0.0, 0.0
    if count > 0:
        node = after[stops + route]
        while node < stops:
            centre_x += x[node]
            centre_y += y[node]
            node = after[node]
        centre_x /= count
        centre_y /= count
        node = after[node]
        while node < stops:
            east, north = centre_x - x[node], centre_y - y[node]
            away = sqrt(east * east + north * north)
            total += away
            if note and away > 1e-6:
                lean_x += east / away
                lean_y += north / away
            node = after[node]
    if note:
        state.spread[route], state.centre_x[route], state.centre_y[route] = total, centre_x, centre_y
        state.lean_x[route], state.lean_y[route] = lean_x / max(count, 1), lean_y / max(count, 1)
    return total


def unlink(state: SearchState, rules: SearchRules, stop: int) -> int:
    """Take a stop out of its route, which has been touched. Returns the change in distance."""
    route, tail, head = state.route[stop], state.before[stop], state.after[stop]
    state.after[tail], state.before[head] = head, tail
    state.route[stop] = NOWHERE
    state.load[route] -= state.demand[stop]
    state.count[route] -= 1
    if rules.timed:
        state.duration[route] -= added(state.time, tail, stop, head) + state.service[stop]
    index = state.counters[REMOVED]
    state.removed[index], state.removed_after[index], state.removed_from[stop] = stop, tail, route
    state.counters[REMOVED] = index + 1
    return -added(state.distance, tail, stop, head)


def link(state: SearchState, rules: SearchRules, stop: int, tail: int) -> int:
    """Put a stop into a touched route, after `tail`. Returns the change in distance."""
    route, head = state.route[tail], state.after[tail]
    state.after[tail], state.before[stop], state.after[stop], state.before[head] = stop, tail, head, stop
    state.route[stop] = route
    state.load[route] += state.demand[stop]
    state.count[route] += 1
    if rules.timed:
        state.duration[route] += added(state.time, tail, stop, head) + state.service[stop]
    return added(state.distance, tail, stop, head)


def added(matrix: Any, tail: int, stop: int, head: int) -> int:
    """How much longer the leg from `tail` to `head` is by way of `stop`."""
    return matrix[tail][stop] + matrix[stop][head] - matrix[tail][head]


def undo(state: SearchState) -> None:
    """Put the routes back as they were before this iteration."""
    after, before = state.after, state.before
    for index in range(state.counters[INSERTED] - 1, -1, -1):
        stop = state.queue[index]
        after[before[stop]], before[after[stop]] = after[stop], before[stop]
    for index in range(state.counters[REMOVED] - 1, -1, -1):
        stop, tail = state.removed[index], state.removed_after[index]
        head = after[tail]
        after[tail], before[stop], after[stop], before[head] = stop, tail, head, stop
        state.route[stop] = state.removed_from[stop]
    for index in range(state.counters[TOUCHED]):
        route = state.touched[index]
        state.load[route] = state.old_load[route]
        state.count[route] = state.old_count[route]
        state.duration[route] = state.old_duration[route]


def end_iteration(state: SearchState) -> None:
    for index in range(state.counters[TOUCHED]):
        route = state.touched[index]
        state.is_touched[route], state.has_changed[route] = 0, 0
    state.counters[REMOVED], state.counters[INSERTED], state.counters[TOUCHED] = 0, 0, 0


def find_spares(state: SearchState) -> None:
    """Note an empty route at each depot, for an iteration to open."""
    for depot in range(len(state.spare)):
        state.spare[depot] = NOWHERE
    for route in range(state.slots - 1, -1, -1):
        if state.count[route] == 0:
            state.spare[state.depot[route]] = route
