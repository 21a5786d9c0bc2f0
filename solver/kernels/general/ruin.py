"""Takes short strings of visits out of neighbouring trips, and queues them with the absent retailers near by."""

from __future__ import annotations

from ..rng import random_below
from .clock import NOWHERE
from .links import enqueue, take_out
from .state import ABSENT, QUEUED, STAMP, GeneralRules, GeneralState

_LONGEST_SPARED = 12
_MOST_ABSENT = 6


def ruin(state: GeneralState, rules: GeneralRules, seed: int) -> None:
    """Remove one string from each of the trips nearest to `seed`.

    An absent seed may have no trip near it that could take it, so now and then a trip anywhere is ruined instead.
    """
    strings, absent = 1 + int(rules.most_strings * random_below(state.rng, 1024) / 1024), 0
    state.counters[STAMP] += 1
    neighbours, centre = state.near[seed], seed
    if state.shift[seed] == NOWHERE and random_below(state.rng, 4) == 0:
        enqueue(state, seed, 1)
        centre = random_below(state.rng, state.visit_count)
    for index in range(-1, len(neighbours)):
        visit = centre if index < 0 else neighbours[index]
        if state.shift[visit] == NOWHERE:
            if absent < _MOST_ABSENT and state.scratch.is_queued[state.visits.first[visit]] == 0:
                enqueue(state, visit, 1)
                absent += 1
        elif strings > 0 and state.scratch.ruined[state.trip[visit]] != state.counters[STAMP]:
            state.scratch.ruined[state.trip[visit]] = state.counters[STAMP]
            _remove_string(state, rules, visit)
            strings -= 1
        if strings == 0 and (state.counters[ABSENT] == 0 or index >= rules.candidates):
            break


def line_up(state: GeneralState) -> None:
    """Sort the queue by priority, and then at random, by demand, by distance from the depot, or by time."""
    rule, visits, clock = random_below(state.rng, 14), state.visits, state.clock
    queue, keys = state.scratch.queue, state.scratch.queue_key
    absent_first = state.counters[ABSENT] > 0 and random_below(state.rng, 2) == 0
    for index in range(state.counters[QUEUED]):
        visit = queue[index]
        if rule < 4:
            key = random_below(state.rng, 1 << 20)
        elif rule < 8:
            key = -visits.demand[visit * state.measures + 1] - visits.pickup[visit * state.measures + 1]
        elif rule < 10:
            key = -visits.remoteness[visit]
        elif rule < 11:
            key = visits.remoteness[visit]
        elif rule < 13:
            key = min(clock.closes[clock.first_window[visit]] - clock.opens[clock.first_window[visit]], 1 << 40)
        else:
            key = visits.demand[visit * state.measures + 1] if absent_first else clock.opens[clock.first_window[visit]]
        if state.counters[ABSENT] > 0:
            key -= (
                2 * visits.level[visit] + (state.scratch.was_absent[visit] if absent_first and rule < 13 else 0)
            ) << 44
        place = index
        while place > 0 and keys[place - 1] > key:
            queue[place], keys[place] = queue[place - 1], keys[place - 1]
            place -= 1
        queue[place], keys[place] = visit, key


def _remove_string(state: GeneralState, rules: GeneralRules, visit: int) -> None:
    """Remove a string that holds `visit`. Half the time, a few visits in its middle are spared."""
    rng, visits, after, before = state.rng, state.visit_count, state.clock.after, state.clock.before
    count = state.load[(state.trip[visit] - visits) * state.measures]
    length = 1 + random_below(rng, min(count, rules.longest_string))
    if count <= 2 * rules.longest_string and random_below(rng, 64) == 0:
        length = count
    spared, spared_from = 0, 0
    if 1 < length < count and random_below(rng, 2) == 0:
        spared = 1 + random_below(rng, min(count - length, _LONGEST_SPARED))
        spared_from = 1 + random_below(rng, length - 1)
    first, last, size, back = visit, visit, 1, random_below(rng, length + spared)
    while size < length + spared and (before[first] < visits or after[last] < visits):
        if (size <= back or after[last] >= visits) and before[first] < visits:
            first = before[first]
        else:
            last = after[last]
        size += 1
    for index in range(size):
        following = after[first]
        if index < spared_from or index >= spared_from + spared:
            enqueue(state, first, 0)
            take_out(state, first)
        first = following
