"""Takes short strings of stops out of neighbouring routes. A kernel module."""

from __future__ import annotations

from ..dice import roll
from .fleet import NOWHERE, TOUCHED, Fleet, Rules, touch, unlink

_LONGEST_SPARED = 12


def ruin(fleet: Fleet, rules: Rules, seed: int) -> int:
    """One string from each of the routes nearest to `seed`. Returns the change in distance."""
    strings = 1 + int(rules.most_strings * roll(fleet.dice, 1024) / 1024)
    change = _remove_string(fleet, rules, seed)
    done = 1
    for stop in fleet.near[seed]:
        if done >= strings:
            break
        route = fleet.route[stop]
        if route != NOWHERE and fleet.is_touched[route] == 0:
            change += _remove_string(fleet, rules, stop)
            done += 1
    # Deep inside a long route there is no other nearby. Its own next pass by the seed serves as well.
    if done < strings and fleet.tally[TOUCHED] == 1:
        for stop in fleet.near[seed]:
            if fleet.route[stop] != NOWHERE:
                change += _remove_string(fleet, rules, stop)
                break
    return change


def _remove_string(fleet: Fleet, rules: Rules, stop: int) -> int:
    """A string that holds `stop`. Half the time, a run in its middle is spared."""
    dice, stops, route = fleet.dice, fleet.stops, fleet.route[stop]
    touch(fleet, route)
    count = fleet.count[route]
    length = 1 + roll(dice, min(count, rules.longest_string))
    spared, spared_from = 0, 0
    if 1 < length < count and roll(dice, 2) == 0:
        spared = 1 + roll(dice, min(count - length, _LONGEST_SPARED))
        spared_from = 1 + roll(dice, length - 1)
    first, last, size = stop, stop, 1
    back = roll(dice, length + spared)
    while size < length + spared:
        if (size <= back or fleet.after[last] >= stops) and fleet.before[first] < stops:
            first = fleet.before[first]
        else:
            last = fleet.after[last]
        size += 1
    fleet.cut_at[route] = fleet.before[first]
    change = 0
    for index in range(size):
        following = fleet.after[first]
        if index < spared_from or index >= spared_from + spared:
            change += unlink(fleet, rules, first)
        first = following
    return change
