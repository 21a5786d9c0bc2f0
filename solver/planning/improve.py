"""Searches on from a plan, and takes only what serves more or costs less."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from ..cache import StageCache
from ..findings import Finding, first_few
from ..language import tr
from ..model.given_route import GivenRoute
from ..model.results import Plan
from ..model.settings import may_step
from ..progress import Progress
from ..routing.evaluation import routes_of
from ..routing.patterns import unevenly_spaced
from ..routing.problem import Problem
from ..routing.vehicle_day import VehicleDay
from ..search.machine import effort_of
from .across.crossing import cross_borders
from .changes import Change, changes_between, days_after
from .city.divided_city import DividedCity
from .city.halts import Halts
from .city.prepare import problem_of
from .given.routes import as_given, in_our_numbering, with_only
from .given.vehicles import vehicle_days
from .grace import with_grace
from .holding import not_standing
from .leftovers import with_the_rest_placed
from .plan import named_plan, searcher_beside
from .price import price_routes
from .report.finish import PlanWithNotes
from .searcher import Searcher
from .within_regions import route_on_from

_A_CENT = 0.005
_SEEDS = 2**31


def improve_routes(
    divided: DividedCity,
    progress: Progress,
    routes: Sequence[GivenRoute],
    locked: Collection[str] = (),
    attempt: int = 0,
    holds_still: bool = False,
) -> PlanWithNotes:
    """The routes after a further search, which is another for each `attempt`. They serve no worse, or cost no more.

    The vehicles of the routes that are named as `locked` stay as they are, and so do those that break a limit.
    If it `holds_still`, a retailer pays for leaving its vehicle, as in a plan that keeps today's routes.
    """
    before = price_routes(divided, progress.part(0, 0.1), routes)
    orders = problem_of(divided, progress.part(0.1, 0.1))
    given = in_our_numbering(as_given(before.plan), divided, orders)
    halts = Halts.of(orders, divided, given)
    problem, given = halts.problem, with_only(given, halts.is_leader)
    days = vehicle_days(problem, given)

    by_lock = {day.vehicle for day in days if any(trip.name in locked for trip in day.trips)}
    by_fault = not_standing(problem, days) - by_lock
    fixed = [day for day in days if day.vehicle in by_lock | by_fault]
    start = [day for day in days if day.vehicle not in by_lock | by_fault]
    searcher = searcher_beside(fixed, divided, halts, progress.part(0.1, 0.1))
    searcher = replace(searcher, problem=_for_the_search(problem, start, attempt), today=start if holds_still else ())

    found = _taken(searcher, halts, start, route_on_from(searcher, start, progress.part(0.1, 0.7), tr("Improving")))
    if may_step(searcher.problem.settings):
        found = _taken(searcher, halts, found, cross_borders(searcher, found, progress.part(0.7, 1)))
    found = _taken(searcher, halts, found, with_the_rest_placed(replace(searcher, problem=problem), found, progress))
    found = with_grace(searcher, halts, found, progress.part(1, 1))

    free_names = {trip.name for day in start for trip in day.trips}
    kept = [route for route in given if route.name in free_names]
    warnings = _left_alone(problem, [day for day in fixed if day.vehicle in by_fault])
    notes = {"numba": searcher.engine.is_compiled, "effort": effort_of(problem.settings, searcher.engine)}
    after = named_plan(
        divided, halts, fixed, found, kept, {route.name for route in routes}, warnings, progress, **notes
    )
    # Pricing may call twice at a customer where one halt would be late, which a search does not.
    if _score(after.plan, divided, orders) > _score(before.plan, divided, orders):
        after = PlanWithNotes(before.plan, before.notes | notes)
    gained = {
        "served": len(before.plan.unserved) - len(after.plan.unserved),
        "total_cost": before.plan.total_cost - after.plan.total_cost,
    }
    return PlanWithNotes(after.plan, after.notes | {"improved": gained})


def _for_the_search(problem: Problem, start: Sequence[VehicleDay], attempt: int) -> Problem:
    """The problem with this attempt's seed. Unevenly spaced visits keep their days, or a search would drop them."""
    settings = replace(problem.settings, method="best", seed=(problem.settings.seed + 1 + attempt) % _SEEDS)
    if not (uneven := unevenly_spaced(problem, start)):
        return replace(problem, settings=settings)
    allowed = problem.allowed.copy()
    allowed[list(uneven)] = list(uneven.values())
    return replace(problem, settings=settings, allowed=allowed, memory=StageCache())


def _taken(searcher: Searcher, halts: Halts, days: list[VehicleDay], found: Sequence[VehicleDay]) -> list[VehicleDay]:
    """The days with those of the `found` ones' changes that break no limit, and serve more or cost less."""
    changes = changes_between(halts, days, found)
    sound = [change for change in changes if not not_standing(halts.problem, change.new)]
    serving = [change for change in sound if change.service > 0]
    saving = [each for each in sound if each.service == 0 and each.evenness >= 0 and each.saving > _A_CENT]
    # To serve some, a vehicle may have to be taken from others.
    is_needed = len(sound) == len(changes) and Change(halts, days, list(found)).service > 0
    wanted = [*serving, *sorted(saving, key=lambda change: -change.saving)]
    return days_after(changes, serving if is_needed else (), wanted, searcher.stock)


def _left_alone(problem: Problem, days: Sequence[VehicleDay]) -> list[Finding]:
    message = tr(
        "These routes were left as they are, because their vehicle breaks a limit or makes only some of a "
        "retailer's visits: {routes}. A new plan would redo them.",
        routes=first_few(sorted(route.name for route in routes_of(problem, days))),
    )
    return [Finding("not_improved", message)] if days else []


def _score(plan: Plan, divided: DividedCity, orders: Problem) -> tuple[list[int], float]:
    unserved = divided.order.to_sorted[np.array(list(plan.unserved), dtype=np.int64)]
    return orders.shortfall(unserved), round(plan.total_cost, 6)
