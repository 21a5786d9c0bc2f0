"""One iteration of ruin and recreate under simulated annealing, after Christiaens and Vanden Berghe's SISR (2020)."""

from __future__ import annotations

from typing import Any

from ..rng import random_below
from .recreate import cheapest_place, line_up
from .ruin import ruin
from .state import (
    COST,
    IN_USE,
    INFINITE,
    INSERTED,
    NOWHERE,
    REMOVED,
    STRAIN,
    TOUCHED,
    SearchRules,
    SearchState,
    end_iteration,
    find_spares,
    link,
    measure_spread,
    spread_estimate,
    strain,
    touch,
    undo,
    unlink,
)

# In a route with fewer stops than this, one stop moves the centre too far for the estimate to be trusted.
_SHORT_ROUTE = 15


def anneal(
    state: SearchState, rules: SearchRules, seeds: Any, iterations: int, temperature: float, tolerances: Any
) -> None:
    """Take iterations round stops drawn from `seeds`. `tolerances` are draws from the exponential distribution."""
    for _ in range(iterations):
        seed = seeds[random_below(state.rng, len(seeds))]
        allowed = temperature * tolerances[random_below(state.rng, len(tolerances))]
        _recreate(state, rules, ruin(state, rules, seed), allowed)


def reinsert(state: SearchState, rules: SearchRules, stop: int) -> bool:
    """Move one stop to its cheapest place that the rules allow, whatever that costs. False if there is none."""
    touch(state, state.route[stop])
    change = unlink(state, rules, stop)
    # Its near neighbours' routes may all be full, so those of the farther ones are tried at their ends.
    for other in state.near[stop]:
        touch(state, state.route[other])
    return _recreate(state, rules, change, INFINITE)


def _recreate(state: SearchState, rules: SearchRules, distance: int, allowed: float) -> bool:
    """Put the removed stops back, and keep the result if it costs no more than `allowed` extra."""
    line_up(state)
    removed, opened, moves, spread = state.counters[REMOVED], 0, 0, 0.0
    for index in range(removed):
        stop = state.queue[index]
        tail = cheapest_place(state, rules, stop, opened)
        if tail == NOWHERE:
            break
        route, origin = state.route[tail], state.removed_from[stop]
        touch(state, route)
        if state.count[route] == 0 and state.old_count[route] == 0:
            opened += 1
            state.centre_x[route], state.centre_y[route] = state.x[stop], state.y[stop]
        distance += link(state, rules, stop, tail)
        state.counters[INSERTED] = index + 1
        if route != origin:
            state.has_changed[route], state.has_changed[origin] = 1, 1
            if rules.spread_price > 0.0:
                spread += spread_estimate(state, stop, route) - spread_estimate(state, stop, origin)
            if state.home[stop] == origin:
                moves += 1
            elif state.home[stop] == route:
                moves -= 1
    kept = state.counters[INSERTED] == removed and _settle(state, rules, distance, moves, spread, allowed)
    if not kept:
        undo(state)
    end_iteration(state)
    return kept


def _settle(state: SearchState, rules: SearchRules, distance: int, moves: int, estimate: float, allowed: float) -> bool:
    """Price the iteration exactly and, if it is allowed, enter it in the totals."""
    vehicles, strained, is_rough, emptiness_changed = 0, 0.0, False, False
    for index in range(state.counters[TOUCHED]):
        route = state.touched[index]
        count, old_count, duration = state.count[route], state.old_count[route], state.duration[route]
        # Where a table breaks the triangle inequality, taking a stop out can lengthen a route.
        if duration > rules.most_time and duration > state.old_duration[route]:
            return False
        if (count == 0) != (old_count == 0):
            vehicles += 1 if count > 0 else -1
            emptiness_changed = True
        if rules.strain_price > 0.0:
            strained += strain(rules, state.load[route], count, duration)
            strained -= strain(rules, state.old_load[route], old_count, state.old_duration[route])
        if state.has_changed[route] == 1 and min(count, old_count) < _SHORT_ROUTE:
            is_rough = True
    cost = rules.travel_price * distance + rules.vehicle_price * vehicles + rules.move_price * moves
    allowed -= rules.strain_price * strained
    if cost + rules.spread_price * estimate > allowed and not (is_rough and rules.spread_price > 0.0):
        return False
    if rules.spread_price > 0.0:
        if is_rough and cost + rules.spread_price * _spread_change(state, False) > allowed:
            return False
        cost += rules.spread_price * _spread_change(state, True)
    state.totals[COST] += cost
    state.totals[STRAIN] += strained
    state.counters[IN_USE] += vehicles
    if emptiness_changed:
        find_spares(state)
    return True


def _spread_change(state: SearchState, note: bool) -> float:
    change = 0.0
    for index in range(state.counters[TOUCHED]):
        route = state.touched[index]
        if state.has_changed[route] == 1:
            old = state.spread[route]
            change += measure_spread(state, route, note) - old
    return change
