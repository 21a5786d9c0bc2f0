"""One step of the search, and runs of them. A kernel module."""

from __future__ import annotations

from typing import Any

from ..dice import roll
from .fleet import (
    COST,
    IN_USE,
    INFINITE,
    INSERTED,
    NOWHERE,
    REMOVED,
    STRAIN,
    TOUCHED,
    Fleet,
    Rules,
    end_step,
    find_spares,
    link,
    measure_spread,
    spread_estimate,
    strain,
    touch,
    undo,
    unlink,
)
from .recreate import cheapest_place, line_up
from .ruin import ruin

# In a route with fewer stops than this, one stop moves the centre too far for the estimate to be trusted.
_SHORT_ROUTE = 15


def anneal(fleet: Fleet, rules: Rules, seeds: Any, steps: int, temperature: float, tolerances: Any) -> None:
    """Take steps round stops drawn from `seeds`. `tolerances` are draws from the exponential distribution."""
    for _ in range(steps):
        seed = seeds[roll(fleet.dice, len(seeds))]
        allowed = temperature * tolerances[roll(fleet.dice, len(tolerances))]
        _recreate(fleet, rules, ruin(fleet, rules, seed), allowed)


def reinsert(fleet: Fleet, rules: Rules, stop: int) -> bool:
    """Move one stop to its cheapest place that the rules allow, whatever that costs. False if there is none."""
    touch(fleet, fleet.route[stop])
    change = unlink(fleet, rules, stop)
    # Its near neighbours' routes may all be full, so those of the farther ones are tried at their ends.
    for other in fleet.near[stop]:
        touch(fleet, fleet.route[other])
    return _recreate(fleet, rules, change, INFINITE)


def _recreate(fleet: Fleet, rules: Rules, distance: int, allowed: float) -> bool:
    """Put the removed stops back, and keep the result if it costs no more than `allowed` extra."""
    line_up(fleet)
    removed, opened, moves, spread = fleet.tally[REMOVED], 0, 0, 0.0
    for index in range(removed):
        stop = fleet.queue[index]
        tail = cheapest_place(fleet, rules, stop, opened)
        if tail == NOWHERE:
            break
        route, origin = fleet.route[tail], fleet.removed_from[stop]
        touch(fleet, route)
        if fleet.count[route] == 0 and fleet.old_count[route] == 0:
            opened += 1
            fleet.centre_x[route], fleet.centre_y[route] = fleet.x[stop], fleet.y[stop]
        distance += link(fleet, rules, stop, tail)
        fleet.tally[INSERTED] = index + 1
        if route != origin:
            fleet.has_changed[route], fleet.has_changed[origin] = 1, 1
            if rules.spread_price > 0.0:
                spread += spread_estimate(fleet, stop, route) - spread_estimate(fleet, stop, origin)
            if fleet.home[stop] == origin:
                moves += 1
            elif fleet.home[stop] == route:
                moves -= 1
    kept = fleet.tally[INSERTED] == removed and _settle(fleet, rules, distance, moves, spread, allowed)
    if not kept:
        undo(fleet)
    end_step(fleet)
    return kept


def _settle(fleet: Fleet, rules: Rules, distance: int, moves: int, estimate: float, allowed: float) -> bool:
    """Price the step exactly and, if it is allowed, enter it in the books."""
    vehicles, strained, is_rough, emptiness_changed = 0, 0.0, False, False
    for index in range(fleet.tally[TOUCHED]):
        route = fleet.touched[index]
        count, old_count, duration = fleet.count[route], fleet.old_count[route], fleet.duration[route]
        # Where a table breaks the triangle inequality, taking a stop out can lengthen a route.
        if duration > rules.most_time and duration > fleet.old_duration[route]:
            return False
        if (count == 0) != (old_count == 0):
            vehicles += 1 if count > 0 else -1
            emptiness_changed = True
        if rules.strain_price > 0.0:
            strained += strain(rules, fleet.load[route], count, duration)
            strained -= strain(rules, fleet.old_load[route], old_count, fleet.old_duration[route])
        if fleet.has_changed[route] == 1 and min(count, old_count) < _SHORT_ROUTE:
            is_rough = True
    cost = rules.travel_price * distance + rules.vehicle_price * vehicles + rules.move_price * moves
    allowed -= rules.strain_price * strained
    if cost + rules.spread_price * estimate > allowed and not (is_rough and rules.spread_price > 0.0):
        return False
    if rules.spread_price > 0.0:
        if is_rough and cost + rules.spread_price * _spread_change(fleet, False) > allowed:
            return False
        cost += rules.spread_price * _spread_change(fleet, True)
    fleet.books[COST] += cost
    fleet.books[STRAIN] += strained
    fleet.tally[IN_USE] += vehicles
    if emptiness_changed:
        find_spares(fleet)
    return True


def _spread_change(fleet: Fleet, note: bool) -> float:
    change = 0.0
    for index in range(fleet.tally[TOUCHED]):
        route = fleet.touched[index]
        if fleet.has_changed[route] == 1:
            old = fleet.spread[route]
            change += measure_spread(fleet, route, note) - old
    return change
