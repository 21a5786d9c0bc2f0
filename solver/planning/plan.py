"""The second half of a plan. `divide_city` has graded, cut and split; `plan_routes` routes the regions."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from ..model.given_route import GivenRoute
from ..model.settings import may_step
from ..progress import Progress
from ..routing.evaluation import routes_of
from ..routing.fleet import DEMAND
from ..routing.problem import Problem, needs_a_schedule
from ..routing.reasons import nobody_served, out_of_bounds
from ..routing.vehicle_day import cycles_of, days_of, stops_of
from ..search.machine import choose_engine, effort_of, search_for
from .across.crossing import cross_borders
from .city.divided_city import DividedCity
from .city.halts import Halts
from .city.prepare import problem_of
from .given.routes import as_given, in_our_numbering, with_only
from .given.vehicles import vehicle_days
from .price import price_routes
from .report.finish import PlanWithNotes, finish
from .report.paper_limits import unhonoured
from .report.price_of_regions import price_of_regions
from .report.route_names import inherit_names, number_the_rest
from .report.totals import saving, unevenness
from .searcher import Searcher
from .within_regions import route_within_regions


def plan_routes(
    divided: DividedCity, progress: Progress, keep: Sequence[GivenRoute] = (), locked: Sequence[GivenRoute] = ()
) -> PlanWithNotes:
    """Route a divided city. `keep` are routes to change little. `locked` ones stay, and their vehicles do no more."""
    if divided.settings.method == "paper" and needs_a_schedule(divided.city, divided.settings):
        return _by_the_paper(divided, progress, keep, locked)
    orders = problem_of(divided, progress.part(0, 0.05))
    keep, locked = (in_our_numbering(routes, divided, orders) for routes in (keep, locked))
    halts = Halts.of(orders, divided, locked)
    found = _planned(divided, halts, keep, locked, progress.part(0.05, 1))

    # A customer's orders may be served apart where they cannot be together.
    if alone := halts.hindered(_servable(found, divided)):
        apart = _planned(divided, Halts.of(orders, divided, locked, alone), keep, locked, progress.part(1, 1))
        # Those that have met again on a route share a halt after all.
        priced = price_routes(divided, progress.part(1, 1), as_given(apart.plan)).plan
        found = min(found, PlanWithNotes(priced, apart.notes), key=lambda each: _shortfall(each, divided, orders))
    if not found.plan.routes:
        raise nobody_served(found.plan.unserved)
    return found


def _planned(
    divided: DividedCity, halts: Halts, keep: Sequence[GivenRoute], locked: Sequence[GivenRoute], progress: Progress
) -> PlanWithNotes:
    problem, settings, fleet = halts.problem, divided.settings, halts.problem.fleet

    # Set aside the locked vehicles, and the retailers who cannot be reached.
    locked_days = vehicle_days(problem, with_only(locked, halts.is_leader))
    is_free, stock = halts.is_leader, (fleet.stock - fleet.taken_by(locked_days)).clip(0)
    is_free[[*stops_of(locked_days), *out_of_bounds(problem)]] = False
    locked_names = {route.name for route in locked}
    kept = with_only(
        [route for route in sorted(keep, key=lambda each: each.name) if route.name not in locked_names], is_free
    )
    today = vehicle_days(problem, kept, as_they_stand=False, taken=locked_days)

    # Route each region.
    engine = choose_engine(search_for(problem), settings, progress.part(0, 0))
    searcher = Searcher(problem, np.flatnonzero(is_free), stock, today, engine, divided.cache)
    halfway = 0.65 if may_step(settings) else 1.0
    days, reused = route_within_regions(searcher, progress.part(0, halfway))
    notes = {"numba": engine.is_compiled, "effort": effort_of(settings, engine), "regions_reused": reused}

    # Let routes step over borders, where that serves more or saves enough.
    if may_step(settings):
        strict, days = days, cross_borders(searcher, days, progress.part(halfway, 1))
        notes["saved_by_steps"] = saving(routes_of(problem, strict), routes_of(problem, days))

    # Name the vehicles and the routes, from north to south, and add them up.
    cycles = sorted(cycles_of(days), key=lambda cycle: -problem.travel.xy[stops_of(cycle), 1].mean())
    days = fleet.assigned(days_of(cycles), {day.vehicle for day in locked_days})
    new, unchanged = routes_of(problem, days), routes_of(problem, locked_days)
    warnings = unevenness(new, settings.even, problem.amounts[:, DEMAND])
    warnings += price_of_regions(new, divided.division, problem, len(unchanged))
    reserved = {route.name for route in keep}
    routes = number_the_rest(unchanged + inherit_names(new, kept), reserved, divided.city.retailers)
    return finish(divided, halts, [*locked_days, *days], routes, warnings, progress, **notes)


def _by_the_paper(
    divided: DividedCity, progress: Progress, keep: Sequence[GivenRoute], locked: Sequence[GivenRoute]
) -> PlanWithNotes:
    """The paper's routes, which know no hours and no fleet, priced with those to show what they break."""
    warning, by_name = unhonoured(divided.city, divided.settings), {route.name: route for route in locked}
    blind = plan_routes(divided.without_schedule(), progress.part(0, 0.9), keep, locked)
    routes = [by_name.get(route.name, route._replace(depot=None)) for route in as_given(blind.plan)]
    plan, notes = price_routes(divided, progress.part(0.9, 1), routes)
    return PlanWithNotes(replace(plan, warnings=(warning, *plan.warnings)), blind.notes | notes)


def _servable(found: PlanWithNotes, divided: DividedCity) -> Collection[int]:
    """The unserved orders that a vehicle could serve alone."""
    unserved = (stop for stop, reason in found.plan.unserved.items() if reason.code in ("no_route", "no_vehicle"))
    return {int(divided.order.to_sorted[stop]) for stop in unserved}


def _shortfall(found: PlanWithNotes, divided: DividedCity, orders: Problem) -> list[int]:
    return orders.shortfall(divided.order.to_sorted[list(found.plan.unserved)])
