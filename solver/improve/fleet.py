"""The routes as the search holds them, and the small changes that it makes to them. A kernel module.

Nodes below `stops` are stops. Node `stops + r` is route r's depot, so each route is a ring of links,
and no change costs more for there being more stops.
"""

from __future__ import annotations

from math import sqrt
from typing import Any, NamedTuple

# Places in `Fleet.tally`.
REMOVED = 0
INSERTED = 1
TOUCHED = 2
IN_USE = 3
# Places in `Fleet.books`.
COST = 0
STRAIN = 1

NOWHERE = -1
INFINITE = 1e300


class Rules(NamedTuple):
    """Hard limits, prices (a centimetre of travel, a metre of spread), and a soft band.

    A route's measure is a weighted sum of its load, stops and time. Outside [low, high] it is under strain.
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


class Fleet(NamedTuple):
    stops: int
    slots: int
    distance: Any
    time: Any
    near: Any
    dice: Any
    tally: Any
    books: Any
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
    # What the present step has done, so that it can be undone.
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


def touch(fleet: Fleet, route: int) -> None:
    if fleet.is_touched[route] == 0:
        fleet.is_touched[route] = 1
        fleet.touched[fleet.tally[TOUCHED]] = route
        fleet.tally[TOUCHED] += 1
        fleet.cut_at[route] = fleet.stops + route
        fleet.old_load[route] = fleet.load[route]
        fleet.old_count[route] = fleet.count[route]
        fleet.old_duration[route] = fleet.duration[route]


def strain(rules: Rules, load: int, count: int, duration: int) -> float:
    """Convex, so that passing an excess on to a neighbour pays until it reaches a route with room."""
    measure = rules.per_load * load + rules.per_stop * count + rules.per_time * duration
    excess = max(measure - rules.high, rules.low - measure)
    return excess + 0.5 * excess * excess if excess > 0.0 else 0.0


def spread_estimate(fleet: Fleet, stop: int, route: int) -> float:
    east, north = fleet.x[stop] - fleet.centre_x[route], fleet.y[stop] - fleet.centre_y[route]
    return sqrt(east * east + north * north) + east * fleet.lean_x[route] + north * fleet.lean_y[route]


def measure_spread(fleet: Fleet, route: int, note: bool) -> float:
    """The route's exact spread. With `note`, it is recorded, and so are its centre and lean."""
    after, x, y, stops, count = fleet.after, fleet.x, fleet.y, fleet.stops, fleet.count[route]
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
        fleet.spread[route], fleet.centre_x[route], fleet.centre_y[route] = total, centre_x, centre_y
        fleet.lean_x[route], fleet.lean_y[route] = lean_x / max(count, 1), lean_y / max(count, 1)
    return total


def unlink(fleet: Fleet, rules: Rules, stop: int) -> int:
    """Take a stop out of its route, which has been touched. Returns the change in distance."""
    route, tail, head = fleet.route[stop], fleet.before[stop], fleet.after[stop]
    fleet.after[tail], fleet.before[head] = head, tail
    fleet.route[stop] = NOWHERE
    fleet.load[route] -= fleet.demand[stop]
    fleet.count[route] -= 1
    if rules.timed:
        fleet.duration[route] -= added(fleet.time, tail, stop, head) + fleet.service[stop]
    index = fleet.tally[REMOVED]
    fleet.removed[index], fleet.removed_after[index], fleet.removed_from[stop] = stop, tail, route
    fleet.tally[REMOVED] = index + 1
    return -added(fleet.distance, tail, stop, head)


def link(fleet: Fleet, rules: Rules, stop: int, tail: int) -> int:
    """Put a stop into a touched route, after `tail`. Returns the change in distance."""
    route, head = fleet.route[tail], fleet.after[tail]
    fleet.after[tail], fleet.before[stop], fleet.after[stop], fleet.before[head] = stop, tail, head, stop
    fleet.route[stop] = route
    fleet.load[route] += fleet.demand[stop]
    fleet.count[route] += 1
    if rules.timed:
        fleet.duration[route] += added(fleet.time, tail, stop, head) + fleet.service[stop]
    return added(fleet.distance, tail, stop, head)


def added(matrix: Any, tail: int, stop: int, head: int) -> int:
    return matrix[tail][stop] + matrix[stop][head] - matrix[tail][head]


def undo(fleet: Fleet) -> None:
    after, before = fleet.after, fleet.before
    for index in range(fleet.tally[INSERTED] - 1, -1, -1):
        stop = fleet.queue[index]
        after[before[stop]], before[after[stop]] = after[stop], before[stop]
    for index in range(fleet.tally[REMOVED] - 1, -1, -1):
        stop, tail = fleet.removed[index], fleet.removed_after[index]
        head = after[tail]
        after[tail], before[stop], after[stop], before[head] = stop, tail, head, stop
        fleet.route[stop] = fleet.removed_from[stop]
    for index in range(fleet.tally[TOUCHED]):
        route = fleet.touched[index]
        fleet.load[route] = fleet.old_load[route]
        fleet.count[route] = fleet.old_count[route]
        fleet.duration[route] = fleet.old_duration[route]


def end_step(fleet: Fleet) -> None:
    for index in range(fleet.tally[TOUCHED]):
        route = fleet.touched[index]
        fleet.is_touched[route], fleet.has_changed[route] = 0, 0
    fleet.tally[REMOVED], fleet.tally[INSERTED], fleet.tally[TOUCHED] = 0, 0, 0


def find_spares(fleet: Fleet) -> None:
    for depot in range(len(fleet.spare)):
        fleet.spare[depot] = NOWHERE
    for route in range(fleet.slots - 1, -1, -1):
        if fleet.count[route] == 0:
            fleet.spare[fleet.depot[route]] = route
