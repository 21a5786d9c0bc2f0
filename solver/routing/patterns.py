"""The sets of days on which a retailer with several visits may be served. A set of days is a number with a bit each."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Iterable

from .problem import Problem
from .vehicle_day import VehicleDay, stops_of

_MOST_SETS = 5000


@functools.lru_cache(maxsize=4096)
def patterns_of(visits: int, allowed: int, cycle: int) -> tuple[int, ...]:
    """The sets of so many allowed days that are spread most evenly round the cycle."""
    return next(iter(patterns_by_evenness(visits, allowed, cycle)), ())


@functools.lru_cache(maxsize=4096)
def patterns_for(visits: int, allowed: int, working: frozenset[int], cycle: int) -> tuple[int, ...]:
    """The same, of those sets on all of whose days one vehicle works. `working` has each vehicle's days."""
    groups = (
        [each for each in group if any(each & own == each for own in working)]
        for group in patterns_by_evenness(visits, allowed, cycle)
    )
    return tuple(next(filter(None, groups), patterns_of(visits, allowed, cycle)))


@functools.lru_cache(maxsize=256)
def patterns_by_evenness(visits: int, allowed: int, cycle: int) -> tuple[tuple[int, ...], ...]:
    """The sets of so many allowed days, in groups that are equally even. The most even come first."""
    days = [day for day in range(cycle) if allowed >> day & 1]
    if math.comb(len(days), visits) <= _MOST_SETS:
        sets = set(itertools.combinations(days, visits))
    else:
        spaced = [turn * len(days) // visits for turn in range(visits)]
        sets = {tuple(sorted(days[(first + k) % len(days)] for k in spaced)) for first in range(len(days))}
    groups: dict[int, list[int]] = {}
    for each in sets:
        unevenness = sum((b - a) ** 2 for a, b in zip(each, (*each[1:], each[0] + cycle)))
        groups.setdefault(unevenness, []).append(sum(1 << day for day in each))
    return tuple(tuple(sorted(groups[unevenness])) for unevenness in sorted(groups))


def unevenly_spaced(problem: Problem, days: Iterable[VehicleDay]) -> dict[int, int]:
    """The retailers whose visits these days all make, but less evenly than could be; each with its set of days."""
    found: dict[int, int] = {}
    for day in days:
        stops = stops_of([day])
        for stop in stops[problem.visits[stops] > 1].tolist():
            found[stop] = found.get(stop, 0) | 1 << day.day
    return {
        stop: pattern
        for stop, pattern in found.items()
        if bin(pattern).count("1") == problem.visits[stop]
        and pattern not in patterns_of(int(problem.visits[stop]), int(problem.allowed[stop]), problem.cycle)
    }
