"""Holds a plan to today's: a vehicle whose work still stands keeps it, in its order, unless there is a gain."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..routing.evaluation import evaluate
from ..routing.problem import Problem
from ..routing.vehicle_day import VehicleDay, VehicleId, cycles_of, stops_of
from .changes import Change, changes_between, days_after
from .city.halts import Halts
from .subproblems import kept_in_regions

# A retailer is moved only to save this share of what a visit costs; an order is changed only to save this share of it.
_FOR_A_MOVE, _FOR_AN_ORDER = 0.1, 1e-4
# Of the retailers whose vehicles' work stands, only this share is moved, unless a large share of the cost is saved.
_MOST_MOVED, _LARGE_SAVING = 0.01, 0.05


def held_to(
    today: Sequence[VehicleDay], found: Sequence[VehicleDay], halts: Halts, stock: np.ndarray
) -> list[VehicleDay]:
    """Today's days, with those of the `found` ones' changes that are needed, or are worth their moves."""
    problem, changes = halts.problem, changes_between(halts, today, found)
    fallen = not_standing(problem, today)
    if problem.borders.is_strict:
        kept = {
            cycle[0].vehicle: len(stops_of(cycle)) for cycle in cycles_of(kept_in_regions(problem.borders, today)[1])
        }
        fallen |= {each[0].vehicle for each in cycles_of(today) if kept.get(each[0].vehicle) != len(stops_of(each))}
    serves_more = Change(halts, list(today), list(found)).service > 0
    needed = [
        change
        for change in changes
        if any(day.vehicle in fallen for day in change.old)
        or (change.service > 0 and serves_more)
        or (change.service == 0 and change.evenness > 0)
    ]
    free = [change for change in changes if change not in needed and change.service == 0 == change.evenness]
    cost, served = sum(change.old_cost for change in changes), stops_of(today)
    worthwhile = _worthwhile(free, cost, cost / len(served), _MOST_MOVED * len(np.unique(served)))
    return days_after(changes, needed, [*(change for change in changes if change.service > 0), *worthwhile], stock)


def not_standing(problem: Problem, days: Sequence[VehicleDay]) -> set[VehicleId]:
    """The vehicles that break a limit, or make other than all of a retailer's visits, each on its own day."""
    found, visits = set(), np.bincount(stops_of(days), minlength=problem.size)
    for cycle in cycles_of(days):
        stops, counts = np.unique(np.concatenate([np.unique(stops_of([day])) for day in cycle]), return_counts=True)
        is_whole = (counts == problem.visits[stops]).all() and (counts == visits[stops]).all()
        if not (is_whole and all(evaluate(problem, day).is_allowed for day in cycle)):
            found.add(cycle[0].vehicle)
    return found


def _worthwhile(changes: Sequence[Change], cost: float, a_visit: float, most_moved: float) -> list[Change]:
    """The changes that save more than a trifle, the best for their moves first, as far as so many may be moved."""
    paying = [
        each for each in changes if each.saving > _FOR_AN_ORDER * each.old_cost + _FOR_A_MOVE * a_visit * each.moved
    ]
    paying.sort(key=lambda change: change.moved / change.saving)
    if sum(change.saving for change in paying if change.moved) > _LARGE_SAVING * cost:
        return paying
    found = []
    for change in paying:
        if change.moved <= most_moved:
            found.append(change)
            most_moved -= change.moved
    return found
