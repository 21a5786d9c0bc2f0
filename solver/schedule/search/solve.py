"""Schedules one part of the city: start, serve everyone, do with fewer vans, lower the cost, check as drawn."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...improve.budget import STEPS_PER_STOP, SearchBudget
from ...kernels.general.clock import NOWHERE
from ..fleet import Van
from ..pricing import ShiftPricer
from .as_drawn import true_as_drawn
from .fleet_search import FleetSearch
from .grow import grow, hardest_first, regrow_compactly
from .part import Part
from .phases import cool, cool_evenly, hire_for_the_rest, serve_more, shed_vans, squeeze_in, tune
from .territories import draw_territories

_COLD = 0.02
# With fewer stops a trip than this, the legs matter more than the spread.
_COMPACT_TRIP = 12
# A step on trips of this many stops costs what a step of the plain search does. Longer ones get fewer steps.
_USUAL_TRIP = 15
# A city of this many retailers can afford all its steps, and a smaller one more.
_SMALL_CITY = 4000
_STEPS_A_SECOND = {True: 100_000, False: 1500}


class Start(NamedTuple):
    """The `vans` to start from, if any; whether a fresh start may rival them; and `today`'s, which are to be kept."""

    vans: Sequence[Van] = ()
    has_rival: bool = True
    today: Sequence[Van] = ()


def schedule_part(part: Part, start: Start, pricer: ShiftPricer, budget: SearchBudget) -> list[Van]:
    """The part's vans, each of which keeps within all its limits as its routes are drawn."""
    if not part.able.any():
        return []
    started = time.monotonic()
    search = FleetSearch(part, part.problem.cycle, part.stock, start.today)
    quiet = replace(budget, report=lambda used, cost: None)
    _begin(search, start, quiet.share(0.02))
    trip_size = len(search.visits) / max(search.vans_in_use, 1) / search.days
    effort_is_high = budget.steps >= STEPS_PER_STOP["normal"] * len(part.stops) and len(part.stops) > _SMALL_CITY / 20
    can_afford = _SMALL_CITY / len(part.problem.level) if effort_is_high else 0.0
    quiet = replace(quiet, steps=quiet.steps * max(min(_USUAL_TRIP / trip_size, 1.0) ** 0.8, min(can_afford, 2.0)))
    if not search.serves_all:
        serve_more(search, quiet.share(0.4))
        hire_for_the_rest(search)

    steps = quiet.steps if budget.seconds is None else budget.seconds * _STEPS_A_SECOND[part.engine.is_compiled]
    hot = float(np.clip(0.035 * (steps / len(search.visits)) ** 0.5, 0.1, 3.0))
    if search.serves_all and any(kind.fixed_cost for kind in part.kinds):
        cool(search, quiet.share(0.1), hot / 3, hot / 10)
        shed_vans(search, quiet.share(0.4 if len(part.problem.level) <= _SMALL_CITY else 0.12))
    last = replace(quiet.left_since(started).share(0.97), report=budget.report)
    if search.days > 1 or part.problem.data.settings.even:
        cool_evenly(search, last, hot, _COLD)
    else:
        cool(search, last, hot, _COLD)
    hire_for_the_rest(search)
    return true_as_drawn(search, pricer)


def _begin(search: FleetSearch, start: Start, budget: SearchBudget) -> None:
    """Load the best of the starts."""
    rivals = []

    def enter() -> None:
        tune(search)
        if not search.serves_all and not (search.vans_in_use and squeeze_in(search, budget)):
            hire_for_the_rest(search)
        rivals.append((search.score(), search.vans()))

    if start.vans:
        _load_and_mend(search, start.vans)
        enter()
    if start.has_rival or not start.vans:
        needs = search.part.problem.needs[search.visits.stop]
        _start_afresh(search, (needs == 0).astype(np.int64))
        enter()
        if not search.serves_all:
            _start_afresh(search, 2 * ~_most_wanted(search) + (needs == 0))
            enter()
        trip_size = len(search.visits) / max(search.vans_in_use, 1)
        makes_one_trip = search.days == 1 and all(len(van.days[0]) == 1 for van in rivals[-1][1])
        if makes_one_trip and search.vans_in_use > 1 and search.rules.spread_price > 0 and trip_size >= _COMPACT_TRIP:
            regrow_compactly(search)
            enter()
    search.load(min(rivals, key=lambda rival: rival[0])[1])
    tune(search)


def _start_afresh(search: FleetSearch, tier: np.ndarray) -> None:
    part = search.part
    if search.days > 1:
        trial = FleetSearch(part, 1, search.stock * search.days)
        grow(trial, tier)
        draw_territories(search, trial)
    elif part.has_many_windows and np.ptp(tier) == 0 and not any(kind.fixed_cost for kind in part.kinds):
        # Growing fills each van. Where vans are free and windows narrow, more of them drive less.
        search.load([], idle=len(search.visits))
        search.fill_anywhere(hardest_first(search, search.absent()))
    else:
        grow(search, tier)
    search.load(search.vans())


def _most_wanted(search: FleetSearch) -> np.ndarray:
    """The visits to serve when not all can be: by priority and then the lightest, up to what the vans now carry."""
    problem, stops = search.part.problem, search.visits.stop
    size = problem.loads[stops, 1] + 1.0
    order = np.lexsort((size * search.visits.count, -problem.level[stops]))
    is_wanted = np.zeros(len(stops), dtype=bool)
    is_wanted[order[np.cumsum(size[order]) <= size[search.shift_of != NOWHERE].sum()]] = True
    return is_wanted


def _load_and_mend(search: FleetSearch, vans: Sequence[Van]) -> None:
    """Load vans that may break their limits. Such a van is filled again with as many of its own as fit."""
    search.load(vans)
    van_of, firsts = search.shift_of // search.days, search.visits.firsts
    broken = [van for van in range(len(vans)) if not search.is_sound(van)]
    for van in broken:
        search.clear(van)
    for van in broken:
        search.make_kind(van, vans[van].kind)
        search.fill_van(hardest_first(search, firsts[van_of[firsts] == van]), van)
