"""Puts a retailer's visits at their cheapest places."""

from __future__ import annotations

from .clock import NEVER, NOWHERE
from .links import link, open_trip, outdate, set_kind, take_out, touch
from .offers import list_places, price_places
from .state import CHOSEN, INFINITE, STAMP, STRETCHES, FleetRules, FleetState, kind_of
from .tally import can_do, count_in, refresh

# An offer rests on a bound of the day's length, which may turn out too hopeful.
_MOST_OFFERS = 6


def place(state: FleetState, rules: FleetRules, visit: int, first_shift: int, last_shift: int) -> float:
    """Give a retailer, by its first visit, its cheapest places among those that `list_places` finds.

    Returns their price, or INFINITE if there are none. Either way, no shift is left outdated.
    """
    step, bar, price, offers = state.step, state.counters[STAMP] + 1, INFINITE, 0
    while True:
        refresh(state, rules)
        if price < INFINITE:
            holds = True
            for index in range(state.counters[CHOSEN]):
                shift = step.chosen[index]
                if not can_do(state, shift, kind_of(state, shift)):
                    step.barred[2 * step.offer_tail[shift] + step.offer_opens_trip[shift]], holds = bar, False
            if holds:
                return price
            take_out(state, visit)
            price = INFINITE
            continue
        if offers == _MOST_OFFERS:
            return INFINITE
        offers += 1
        list_places(state, rules, visit, first_shift, last_shift)
        price = _choose(state, visit, price_places(state, rules, visit, bar))
        if price >= INFINITE:
            return INFINITE
        for index in range(state.counters[CHOSEN]):
            _take_offer(state, visit + index, step.chosen[index])


def _choose(state: FleetState, visit: int, cheapest: int) -> float:
    """Choose a shift for each visit: the cheapest, or the van and the pattern of days with the least sum."""
    step, visits, days = state.step, state.visits, state.days
    state.counters[CHOSEN] = visits.count[visit]
    if cheapest == NOWHERE:
        return INFINITE
    if visits.count[visit] == 1:
        step.chosen[0] = cheapest
        return step.offer_cost[cheapest]
    best, last_van = INFINITE, NOWHERE
    for index in range(state.counters[STRETCHES]):
        van = state.shift[step.stretch_from[index]] // days
        if van == last_van:
            continue
        last_van = van
        for pattern in range(visits.first_pattern[visit], visits.last_pattern[visit]):
            price = 0.0
            for day in range(days):
                if visits.patterns[pattern] >> day & 1 == 1:
                    is_offered = step.seen[van * days + day] == state.counters[STAMP]
                    price += step.offer_cost[van * days + day] if is_offered else INFINITE
            if price < best and price < 0.5 * INFINITE:
                best, count = price, 0
                for day in range(days):
                    if visits.patterns[pattern] >> day & 1 == 1:
                        step.chosen[count], count = van * days + day, count + 1
    return best


def _take_offer(state: FleetState, visit: int, shift: int) -> None:
    step, tail = state.step, state.step.offer_tail[shift]
    touch(state, shift)
    if step.offer_kind[shift] != kind_of(state, shift):
        set_kind(state, shift // state.days, step.offer_kind[shift])
    begins_a_trip = step.offer_opens_trip[shift] == 1 or state.shifts.count[shift] == 0
    if step.offer_opens_trip[shift] == 1:
        tail = open_trip(state, tail)
    old_length = state.length[tail]
    link(state, visit, tail)
    if begins_a_trip or state.shifts.length[shift] >= NEVER:
        outdate(state, shift)
        row = tail - state.visit_count
        if begins_a_trip and (state.shifts.cost[shift] == 0.0 or row % state.depot_nodes > 0):
            state.centre_x[row], state.centre_y[row] = state.visits.x[visit], state.visits.y[visit]
    else:
        count_in(state, visit, shift, state.trip[tail])
        state.shifts.length[shift] += state.length[tail] + state.length[visit] - old_length
        state.shifts.stale[shift] = visit
