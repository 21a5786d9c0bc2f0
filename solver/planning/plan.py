"""The second half of a plan. `divide_city` has graded, cut and split; `plan_routes` routes the regions."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..findings import Finding
from ..language import tr
from ..model.given_route import GivenRoute
from ..model.settings import may_step
from ..progress import Progress
from ..routing.evaluation import routes_of
from ..routing.fleet import DEMAND
from ..routing.problem import Problem, needs_a_schedule
from ..routing.reasons import nobody_served, out_of_bounds
from ..routing.shortage import LEFT_OUT
from ..routing.vehicle_day import VehicleDay, cycles_of, days_of, stops_of
from ..search.machine import choose_engine, effort_of, search_for
from .across.crossing import cross_borders
from .across.verdict import the_better, without_steps
from .city.divided_city import DividedCity
from .city.halts import Halts
from .city.prepare import problem_of
from .given.locks import locked_days
from .given.ordering import in_kept_order
from .given.routes import as_given, in_our_numbering, with_only
from .given.vehicles import vehicle_days
from .grace import with_grace
from .holding import held_to
from .leftovers import with_the_rest_placed
from .price import price_routes
from .report.finish import PlanWithNotes, finish
from .report.paper_limits import unhonoured
from .report.price_of_regions import price_of_regions
from .report.route_names import inherit_names, number_the_rest
from .report.totals import unevenness
from .searcher import Searcher
from .within_regions import route_on_from, route_within_regions


def plan_routes(
    divided: DividedCity, progress: Progress, keep: Sequence[GivenRoute] = (), locked: Sequence[GivenRoute] = ()
) -> PlanWithNotes:
    """Route a divided city. `keep` are routes to change little. `locked` ones stay, and their vehicles do no more.

    A locked route's stops that are `to_place` are not on it yet, but are returning to it.
    """
    if divided.settings.method == "paper" and needs_a_schedule(divided.city, divided.settings):
        return _by_the_paper(divided, progress, keep, locked)
    orders = problem_of(divided, progress.part(0, 0.05))
    keep, locked = (in_our_numbering(routes, divided, orders) for routes in (keep, locked))
    returning = [route._replace(stops=list(route.to_place)) for route in locked]
    locked = [
        route._replace(stops=[each for each in route.stops if each not in route.to_place], to_place=())
        for route in locked
    ]
    halts = Halts.of(orders, divided, locked)
    found = _planned(divided, halts, keep, locked, returning, progress.part(0.05, 1))

    # A customer's orders may be served apart where they cannot be together.
    if alone := halts.hindered(_servable(found, divided)):
        apart = _planned(
            divided, Halts.of(orders, divided, locked, alone), keep, locked, returning, progress.part(1, 1)
        )
        # Those that have met again on a route share a halt after all, which may make the route late.
        priced = price_routes(divided, progress.part(1, 1), as_given(apart.plan)).plan
        found = min(found, PlanWithNotes(priced, apart.notes), key=lambda each: _faults(each, divided, orders))
    if not found.plan.routes:
        raise nobody_served(found.plan.unserved)
    return found


def searcher_beside(fixed: Sequence[VehicleDay], divided: DividedCity, halts: Halts, progress: Progress) -> Searcher:
    """A searcher with the vehicles that the `fixed` days leave, and the other retailers that can be reached."""
    problem, is_free = halts.problem, halts.is_leader
    is_free[[*stops_of(fixed), *out_of_bounds(problem)]] = False
    stock = (problem.fleet.stock - problem.fleet.taken_by(fixed)).clip(0)
    engine = choose_engine(search_for(problem), problem.settings, progress)
    return Searcher(problem, np.flatnonzero(is_free), stock, (), engine, divided.cache)


def named_plan(
    divided: DividedCity,
    halts: Halts,
    fixed: Sequence[VehicleDay],
    days: Sequence[VehicleDay],
    kept: Sequence[GivenRoute],
    reserved: set[str],
    warnings: Sequence[Finding],
    progress: Progress,
    **notes: Any,
) -> PlanWithNotes:
    """The plan of the `fixed` days and these. Routes inherit the `kept` names, and get no other that is `reserved`."""
    problem, locked = halts.problem, {day.vehicle for day in fixed}
    # Vehicles are named from north to south.
    cycles = sorted(cycles_of(days), key=lambda cycle: -problem.travel.xy[stops_of(cycle), 1].mean())
    days = problem.fleet.assigned(days_of(cycles), locked)
    new, unchanged = routes_of(problem, days), routes_of(problem, fixed)
    warnings = [*warnings, *unevenness(new, problem.settings.even, problem.amounts[:, DEMAND])]
    warnings += price_of_regions(new, divided.division, problem, len(unchanged))
    routes = number_the_rest(unchanged + inherit_names(new, kept), reserved, divided.city.retailers)
    return finish(divided, halts, [*fixed, *days], routes, warnings, progress, locked, **notes)


def _planned(
    divided: DividedCity,
    halts: Halts,
    keep: Sequence[GivenRoute],
    locked: Sequence[GivenRoute],
    returning: Sequence[GivenRoute],
    progress: Progress,
) -> PlanWithNotes:
    problem, settings = halts.problem, divided.settings

    # Set aside the locked vehicles, and start from the others' work as it is today.
    fixed = locked_days(problem, with_only(locked, halts.is_leader), with_only(returning, halts.is_leader), progress)
    searcher = searcher_beside(fixed, divided, halts, progress.part(0, 0))
    engine, locked_names = searcher.engine, {route.name for route in locked}
    unlocked = [route for route in sorted(keep, key=lambda each: each.name) if route.name not in locked_names]
    kept = with_only(unlocked, np.isin(np.arange(problem.size), searcher.stops))
    by_name, today = {route.name: route for route in kept}, vehicle_days(problem, kept, False, fixed)
    today = [in_kept_order(problem, day, by_name, engine, progress) for day in today]
    searcher = replace(searcher, today=today)

    # Route each region. Shared vehicles that step today go on from their whole days, which no later pass could rebuild.
    halfway = 0.65 if may_step(settings) else 1.0
    goes_on = may_step(settings) and not problem.has_a_vehicle_a_route
    if goes_on := goes_on and any(route.steps for route in routes_of(problem, today)):
        first, reused = route_on_from(searcher, today, progress.part(0, halfway), tr("Routing the regions")), 0
    else:
        first, reused = route_within_regions(searcher, progress.part(0, halfway))
    notes = {"numba": engine.is_compiled, "effort": effort_of(settings, engine), "regions_reused": reused}

    # Let routes step over borders, where that serves more or saves enough.
    days = cross_borders(searcher, first, progress.part(halfway, 1)) if may_step(settings) else first
    days = _completed(searcher, halts, days, progress)
    if may_step(settings) and not goes_on:
        strict = _completed(*without_steps(searcher, halts), first, progress)
        days, notes["saved_by_steps"] = the_better(strict, days, searcher, halts)
    return named_plan(divided, halts, fixed, days, kept, {route.name for route in keep}, (), progress, **notes)


def _completed(searcher: Searcher, halts: Halts, days: list[VehicleDay], progress: Progress) -> list[VehicleDay]:
    """The searches' days, with those added whom there is room for, held to today's, and with those who get grace."""
    days = with_the_rest_placed(searcher, days, progress)
    days = held_to(searcher.today, days, halts, searcher.stock) if searcher.today else days
    return with_grace(searcher, halts, days, progress.part(1, 1))


def _by_the_paper(
    divided: DividedCity, progress: Progress, keep: Sequence[GivenRoute], locked: Sequence[GivenRoute]
) -> PlanWithNotes:
    """The paper's routes, which know no hours and no fleet, priced with those to show what they break."""
    warning, by_name = unhonoured(divided.city, divided.settings), {route.name: route for route in locked}
    blind = plan_routes(divided.without_schedule(), progress.part(0, 0.9), keep, locked)
    routes = [
        by_name.get(route.name, route._replace(depot=None))._replace(stops=route.stops, to_place=())
        for route in as_given(blind.plan)
    ]
    plan, notes = price_routes(divided, progress.part(0.9, 1), routes)
    return PlanWithNotes(replace(plan, warnings=(warning, *plan.warnings)), blind.notes | notes)


def _servable(found: PlanWithNotes, divided: DividedCity) -> Collection[int]:
    """The unserved orders that a vehicle could serve alone."""
    unserved = (stop for stop, reason in found.plan.unserved.items() if reason.code in LEFT_OUT)
    return {int(divided.order.to_sorted[stop]) for stop in unserved}


def _faults(found: PlanWithNotes, divided: DividedCity, orders: Problem) -> tuple[int, list[int]]:
    """What is to be least: the limits that a plan breaks, and then whom it leaves unserved."""
    broken = sum(len(route.violations) for route in found.plan.routes)
    return broken, orders.shortfall(divided.order.to_sorted[list(found.plan.unserved)])
