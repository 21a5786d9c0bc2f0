"""Puts a given route's stops in an order that meets their windows, as far as any does."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...engine import PLAIN
from ...geometry.segments import Segments
from ...improve.budget import SearchBudget
from ...problem.draft import DraftRoute
from ...problem.steps import StepRules
from ...problem.units import UNLIMITED
from ...progress import Progress
from ..fleet import FOREVER, Van
from ..problem import FleetProblem
from .fleet_search import FleetSearch
from .grow import hardest_first
from .part import Part
from .phases import cool, squeeze_in, tune

_STEPS = 200


def in_time(draft: DraftRoute, kind: int, opens: int, problem: FleetProblem, progress: Progress) -> DraftRoute:
    """The route in order, for a van of this kind that can leave at `opens`. Only the windows count as limits.

    A stop that cannot be on time goes where it adds the least distance among the places that delay nobody else.
    """
    fleet, stops, everyone = problem.fleet, np.sort(draft.stops), np.ones(len(problem.level), dtype=np.int64)
    capacity = (UNLIMITED,) * len(fleet.measures)
    lax = fleet.kinds[kind]._replace(pool=0, trips=1, opens=opens, closes=FOREVER, longest=FOREVER, capacity=capacity)
    alone = replace(
        problem, fleet=replace(fleet, kinds=(lax,)), cycle=1, needs=0 * everyone, visits=everyone, allowed=everyone
    )
    rules = StepRules(0.0, everyone, problem.data.travel.xy, Segments.of([]))
    order = _searched(Part(alone, stops, np.array([1]), rules, PLAIN, progress), stops[:0], _STEPS)
    if len(order) < len(stops):
        windows = problem.windows.copy()
        for stop in np.setdiff1d(stops, order).tolist():
            windows[stop] = ((windows[stop][0][0], FOREVER),)
        order = _searched(Part(replace(alone, windows=windows), stops, np.array([1]), rules, PLAIN, progress), order, 0)
    return draft._replace(stops=np.append(order, np.setdiff1d(stops, order)))


def _searched(part: Part, start: np.ndarray, steps: int) -> np.ndarray:
    if not part.able.any():
        return start
    search = FleetSearch(part, 1, part.stock)
    search.load([Van(0, ((start,),))] if len(start) else [])
    search.fill_van(hardest_first(search, search.absent()), 0)
    if steps and search.vans_in_use:
        tune(search)
        squeeze_in(search, SearchBudget(steps))
        cool(search, SearchBudget(steps), 0.3, 0.02)
    return search.vans()[0].stops if search.vans_in_use else start
