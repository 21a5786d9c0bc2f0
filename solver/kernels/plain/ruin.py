"""Takes short strings of stops out of neighbouring routes."""

from __future__ import annotations

from ..rng import random_below
from .state import NOWHERE, TOUCHED, SearchRules, SearchState, touch, unlink

_LONGEST_SPARED = 12


def ruin(state: SearchState, rules: SearchRules, seed: int) -> int:
    """Remove one string from each of the routes nearest to `seed`. Returns the change in distance."""
    strings = 1 + int(rules.most_strings * random_below(state.rng, 1024) / 1024)
    change = _remove_string(state, rules, seed)
    done = 1
    for stop in state.near[seed]:
        if done >= strings:
            break
        route = state.route[stop]
        if route != NOWHERE and state.is_touched[route] == 0:
            change += _remove_string(state, rules, stop)
            done += 1
    # Deep inside a long route there is no other nearby. Its own next pass by the seed serves as well.
    if done < strings and state.counters[TOUCHED] == 1:
        for stop in state.near[seed]:
            if state.route[stop] != NOWHERE:
                change += _remove_string(state, rules, stop)
                break
    return change


def _remove_string(state: SearchState, rules: SearchRules, stop: int) -> int:
    """Remove a string that holds `stop`. Half the time, a few stops in its middle are spared."""
    rng, stops, route = state.rng, state.stop_count, state.route[stop]
    touch(state, route)
    count = state.count[route]
    length = 1 + random_below(rng, min(count, rules.longest_string))
    spared, spared_from = 0, 0
    if 1 < length < count and random_below(rng, 2) == 0:
        spared = 1 + random_below(rng, min(count - length, _LONGEST_SPARED))
        spared_from = 1 + random_below(rng, length - 1)
    first, last, size = stop, stop, 1
    back = random_below(rng, length + spared)
    while size < length + spared:
        if (size <= back or state.after[last] >= stops) and state.before[first] < stops:
            first = state.before[first]
        else:
            last = state.after[last]
        size += 1
    state.cut_at[route] = state.before[first]
    change = 0
    for index in range(size):
        following = state.after[first]
        if index < spared_from or index >= spared_from + spared:
            change += unlink(state, rules, first)
        first = following
    return change
