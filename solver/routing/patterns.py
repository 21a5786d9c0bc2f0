"""The sets of days on which a retailer with several visits may be served. A set of days is a number with a bit each."""

from __future__ import annotations

import functools
import itertools
import math

_MOST_SETS = 5000


@functools.lru_cache(maxsize=4096)
def patterns_of(visits: int, allowed: int, cycle: int) -> tuple[int, ...]:
    """The sets of so many allowed days that are spread most evenly round the cycle."""
    days = [day for day in range(cycle) if allowed >> day & 1]
    if math.comb(len(days), visits) <= _MOST_SETS:
        sets = set(itertools.combinations(days, visits))
    else:
        spaced = [turn * len(days) // visits for turn in range(visits)]
        sets = {tuple(sorted(days[(first + k) % len(days)] for k in spaced)) for first in range(len(days))}
    unevenness = {each: sum((b - a) ** 2 for a, b in zip(each, (*each[1:], each[0] + cycle))) for each in sets}
    least = min(unevenness.values())
    return tuple(sorted(sum(1 << day for day in each) for each in sets if unevenness[each] == least))
