"""Chooses the kinds of the vans that a step has changed. All of it is for plans of one day, where a van is a shift."""

from __future__ import annotations

from ..rng import random_below
from .clock import NOWHERE
from .links import enqueue, set_kind, take_out
from .prices import hire_price
from .state import INFINITE, TOUCHED, FleetState, in_stock, start_of
from .tally import can_do


def shake_kinds(state: FleetState) -> None:
    """Make the first ruined van another kind: one in stock, or else that of another van, which gets its kind."""
    van, kind = state.step.touched[0], random_below(state.rng, len(state.kinds.site))
    partner = NOWHERE
    if not in_stock(state, kind) or random_below(state.rng, 4) == 0:
        partner = state.shift[random_below(state.rng, state.visit_count)]
        if state.counters[TOUCHED] > 1 and random_below(state.rng, 2) == 0:
            partner = state.step.touched[1]
        if partner == NOWHERE:
            return
        kind = state.kind[partner]
    old = state.kind[van]
    for each, new in ((van, kind), (partner, old)):
        if each != NOWHERE and kind != old:
            set_kind(state, each, new)
            _unload(state, each)


def choose_kinds(state: FleetState) -> None:
    """Give each changed van the cheapest kind that can do its work, from the stock or by a swap among them."""
    kinds, touched = state.kinds, state.step.touched
    for index in range(state.counters[TOUCHED]):
        van = touched[index]
        if state.shifts.count[van] == 0:
            continue
        own, best, least = state.kind[van], state.kind[van], INFINITE
        for kind in range(len(kinds.site)):
            is_at_hand = kinds.site[kind] == kinds.site[own] and (kind == own or in_stock(state, kind))
            if is_at_hand and hire_price(state, van, kind) < least and can_do(state, van, kind):
                best, least = kind, hire_price(state, van, kind)
        partner = NOWHERE
        for earlier in range(state.counters[TOUCHED]):
            other = touched[earlier]
            kind = state.kind[other]
            if kind != own and state.shifts.count[other] > 0 and kinds.site[kind] == kinds.site[own]:
                price = hire_price(state, van, kind) + hire_price(state, other, own) - hire_price(state, other, kind)
                if price < least and can_do(state, van, kind) and can_do(state, other, own):
                    best, least, partner = kind, price, other
        for each, new in ((van, best), (partner, own)):
            if each != NOWHERE and best != own:
                set_kind(state, each, new)


def _unload(state: FleetState, van: int) -> None:
    """Take visits off a van's only trip, from either end, until its demand fits."""
    clock, start, measures = state.clock, start_of(state, van), state.measures
    load, node = 0, clock.after[start]
    while node < state.visit_count:
        load, node = load + state.visits.demand[node * measures + 1], clock.after[node]
    from_the_front = random_below(state.rng, 2) == 0
    while node == start + 1 and load > state.kinds.capacity[state.kind[van] * measures + 1]:
        visit = clock.after[start] if from_the_front else clock.before[node]
        load -= state.visits.demand[visit * measures + 1]
        enqueue(state, visit, 0)
        take_out(state, visit)
