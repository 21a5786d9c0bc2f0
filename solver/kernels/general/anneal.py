"""The steps of the search, under simulated annealing.

Most are ruin and recreate, after Christiaens and Vanden Berghe's SISR (2020). A step changes the lists first, and is
then priced exactly, and kept or undone.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from ..rng import random_below
from .clock import NOWHERE
from .links import end_step, enqueue, outdate, set_kind, take_out, undo
from .place import place
from .prices import day_strain, hire_price, measure_spread, shift_price
from .reconnect import reconnect
from .retype import choose_kinds, shake_kinds
from .ruin import line_up, ruin
from .state import (
    ABSENT,
    COST,
    DAY_STRAIN,
    INFINITE,
    QUEUED,
    RECORD,
    TOUCHED,
    VANS,
    FleetRules,
    FleetState,
    kind_of,
    start_of,
)
from .tally import can_do, refresh

# The kinds of `Errand`.
ANNEAL = 0
FILL = 1
CLEAR = 2
PRICE = 3


class Errand(NamedTuple):
    """What one call of `work` is to do. It has a single entry, since each entry is compiled with all that it calls.

    ANNEAL takes so many `steps`; `tolerances` are draws from the exponential distribution. FILL places `steps` of
    the absent `visits` in the shifts from `first_shift` up to `last_shift`, and gives up after `patience` failures in
    a row. CLEAR empties those shifts. PRICE works them out afresh.
    """

    kind: int
    steps: int
    visits: Any
    first_shift: int
    last_shift: int
    patience: int
    temperature: float
    tolerances: Any


def work(state: FleetState, rules: FleetRules, errand: Errand) -> None:
    failures = 0
    for index in range(errand.steps):
        if failures > errand.patience or (rules.until_served and state.counters[ABSENT] == 0):
            return
        allowed, vans, first_shift, last_shift = INFINITE, state.counters[VANS], 0, 0
        if errand.kind == ANNEAL:
            allowed = errand.temperature * errand.tolerances[random_below(state.rng, len(errand.tolerances))]
            if not _shake(state, rules, allowed):
                continue
        elif errand.kind == FILL:
            if state.shift[errand.visits[index]] != NOWHERE:
                continue
            first_shift, last_shift = errand.first_shift, errand.last_shift
            enqueue(state, errand.visits[index], 1)
        else:
            _outdate_all(state, errand)

        is_kept = errand.kind == CLEAR or _recreate(state, rules, first_shift, last_shift, allowed)
        # Written as a loop, so that `refresh` is compiled in once.
        for is_judged in (False, True):
            refresh(state, rules)
            if is_judged:
                break
            is_kept = is_kept and _settle(state, rules, errand.kind, allowed, vans)
            if is_kept:
                _find_spares(state)
            else:
                undo(state)
        end_step(state)
        failures = 0 if is_kept or errand.kind != FILL else failures + 1


def _outdate_all(state: FleetState, errand: Errand) -> None:
    for shift in range(errand.first_shift, errand.last_shift):
        outdate(state, shift)
        start = start_of(state, shift)
        while errand.kind == CLEAR and state.clock.after[start] != start + 1:
            enqueue(state, state.clock.after[start], 0)
            take_out(state, state.clock.after[start])


def _shake(state: FleetState, rules: FleetRules, allowed: float) -> bool:
    """Make the step's first change, round a random visit; half the time round an absent one, if there is any."""
    seed = random_below(state.rng, state.visit_count)
    if state.counters[ABSENT] > 0 and random_below(state.rng, 2 if not rules.until_served else 8) > 0:
        while state.shift[seed] != NOWHERE:
            seed = (seed + 1) % state.visit_count
    if state.shift[seed] != NOWHERE and random_below(state.rng, 1024) < rules.reconnect_odds:
        return reconnect(state, rules, seed, allowed)
    ruin(state, rules, seed)
    if rules.retypes and state.counters[TOUCHED] > 0 and random_below(state.rng, 1024) < rules.retype_odds:
        shake_kinds(state)
    line_up(state)
    return True


def _recreate(state: FleetState, rules: FleetRules, first_shift: int, last_shift: int, allowed: float) -> bool:
    """Place the queued retailers. False as soon as it is plain that the step will not be kept."""
    step, absent = state.step, 0
    for index in range(state.counters[QUEUED]):
        absent += step.was_absent[step.queue[index]]
    costs_only_rise = absent == 0 and not (rules.retypes or rules.intricate or rules.absence_is_soft)
    costs_only_rise = costs_only_rise and rules.spread_price + rules.strain_price + rules.day_price == 0.0
    for index in range(state.counters[QUEUED]):
        visit, last = step.queue[index], last_shift
        if last == 0 and step.was_absent[visit] == 1 and random_below(state.rng, 8) == 0:
            last = len(state.shifts.count)
        if place(state, rules, visit, first_shift, last) >= INFINITE:
            if last_shift > 0 or (absent == 0 and not rules.absence_is_soft):
                return False
        elif costs_only_rise and _outlay(state) > allowed:
            return False
    return True


def _outlay(state: FleetState) -> float:
    """How much more the touched vans are paid than they cost before the step."""
    outlay = 0.0
    for index in range(state.counters[TOUCHED]):
        shift = state.step.touched[index]
        if state.shifts.count[shift] > 0:
            outlay += hire_price(state, shift, kind_of(state, shift))
        outlay -= state.shifts.cost[shift]
    return outlay


def _settle(state: FleetState, rules: FleetRules, errand: int, allowed: float, old_vans: int) -> bool:
    """Price the step exactly and, if it is allowed, enter it in the totals."""
    step, shifts, kinds = state.step, state.shifts, state.kinds
    if rules.retypes and errand == ANNEAL:
        choose_kinds(state)
    served, prizes, absent = _attendance(state, rules)
    if errand == ANNEAL:
        if state.counters[VANS] > max(rules.most_vans, old_vans) or (served < 0 and not rules.absence_is_soft):
            return False
        allowed = INFINITE if served > 0 and not rules.absence_is_soft else allowed - prizes

    strain = 0.0
    if rules.day_price > 0.0:
        for day in range(state.days):
            strain += day_strain(rules, state.day_load[day])
    change = strain - state.totals[DAY_STRAIN] + rules.van_price * (state.counters[VANS] - old_vans)
    for index in range(state.counters[TOUCHED]):
        shift = step.touched[index]
        kind = kind_of(state, shift)
        is_surplus = kinds.taken[kinds.pool[kind]] > kinds.stock[kinds.pool[kind]]
        if errand <= FILL and (is_surplus or not can_do(state, shift, kind)):
            return False
        step.new_cost[shift] = shift_price(state, rules, shift)
        if rules.spread_price > 0.0:
            step.new_cost[shift] += rules.spread_price * measure_spread(state, shift, errand != ANNEAL)
        change += step.new_cost[shift] - shifts.cost[shift]
    if change > allowed:
        return False

    for index in range(state.counters[TOUCHED]):
        shift = step.touched[index]
        shifts.cost[shift] = step.new_cost[shift]
        if rules.spread_price > 0.0 and errand == ANNEAL:
            measure_spread(state, shift, True)
    state.totals[COST] += change
    state.totals[DAY_STRAIN] = strain
    state.counters[ABSENT] += absent
    if errand == ANNEAL:
        _keep_if_best(state, rules, served)
    return True


def _attendance(state: FleetState, rules: FleetRules) -> tuple[int, float, int]:
    """Whether the step serves more (above 0) or fewer by priority; its change in prizes; and in absent retailers."""
    step, visits = state.step, state.visits
    prizes, absent = 0.0, 0
    for index in range(state.counters[QUEUED]):
        visit = step.queue[index]
        change = (1 if state.shift[visit] == NOWHERE else 0) - step.was_absent[visit]
        step.shortfall[visits.level[visit]] += change
        prizes, absent = prizes + change * visits.prize[visit], absent + change
        visits.prize[visit] += rules.prize_growth * step.was_absent[visit]
    top, served = NOWHERE, 0
    for index in range(state.counters[QUEUED]):
        level = visits.level[step.queue[index]]
        if step.shortfall[level] != 0 and level > top:
            top, served = level, -step.shortfall[level]
        step.shortfall[level] = 0
    return served, prizes, absent


def _keep_if_best(state: FleetState, rules: FleetRules, served: int) -> None:
    if rules.absence_is_soft and state.counters[ABSENT] > 0:
        return
    if state.totals[COST] < state.totals[RECORD] - 1e-9 or (served > 0 and not rules.absence_is_soft):
        state.totals[RECORD] = state.totals[COST]
        for node in range(len(state.best_after)):
            state.best_after[node] = state.clock.after[node]
        for van in range(len(state.kind)):
            state.best_kind[van] = state.kind[van]


def _find_spares(state: FleetState) -> None:
    """Have an idle van of each kind at hand, for a step to open."""
    spare, van = state.kinds.spare, len(state.kind) - 1
    for kind in range(len(spare)):
        if spare[kind] != NOWHERE and (state.busy_days[spare[kind]] > 0 or state.kind[spare[kind]] != kind):
            spare[kind] = NOWHERE
    for kind in range(len(spare)):
        while spare[kind] == NOWHERE and van >= 0:
            if state.busy_days[van] == 0 and spare[state.kind[van]] != van:
                spare[kind] = van
                set_kind(state, van, kind)
            van -= 1
