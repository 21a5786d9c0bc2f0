"""The method from top to bottom. `divide_city` has graded, cut and split; `plan_routes` does the rest."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..findings import InputError
from ..model.settings import may_step
from ..price.names import inherit_names, number_the_rest
from ..price.totals import saving, unevenness
from ..progress import Progress
from ..schedule.problem import needs_a_schedule
from .across_borders import cross_borders
from .all_regions import route_regions
from .divided_city import DividedCity
from .finish import PlanWithNotes, finish
from .fleet_routes import Duties
from .given_routes import GivenRoutes, drafts_of, locked_routes
from .halts import bundled, parted
from .machine import choose_engine, effort_of
from .paper_limits import unhonoured
from .plan_fleet import plan_fleet
from .prepare import problem_data, strictly
from .price_given import price_routes
from .price_of_regions import price_of_regions
from .region_tasks import region_tasks
from .unserved import find_unserved, nobody_served


def plan_routes(
    divided: DividedCity,
    progress: Progress,
    keep: GivenRoutes | None = None,
    locked: GivenRoutes | None = None,
    duties: Duties | None = None,
) -> PlanWithNotes:
    """Route a divided city. `keep` are routes to change little; `locked` are routes, in order, not to change at all.

    `duties` says what is known of those routes' vehicles and days.
    """
    keep, locked, duties = keep or {}, locked or {}, duties or {}
    if not needs_a_schedule(divided.city, divided.settings):
        return plan_one_kind(bundled(divided, locked), progress, keep, locked)
    if divided.settings.method != "paper":
        return _plan_halts(divided, progress, keep, locked, duties)
    warning = unhonoured(divided.city, divided.settings)
    blind = plan_one_kind(bundled(divided, locked), progress.part(0, 0.9), keep, locked)
    routes = {route.name: route.stops.tolist() for route in blind.plan.routes}
    plan, notes = price_routes(
        divided, progress.part(0.9, 1), routes, duties={k: duties[k] for k in locked if k in duties}
    )
    plan = replace(plan, unserved=blind.plan.unserved, warnings=(warning, *plan.warnings))
    return PlanWithNotes(plan, blind.notes | notes)


def _plan_halts(
    divided: DividedCity, progress: Progress, keep: GivenRoutes, locked: GivenRoutes, duties: Duties
) -> PlanWithNotes:
    """The schedule with one halt for each customer; or, if that serves fewer, the one with some orders on their own."""
    halts, found = bundled(divided, locked), []
    try:
        found.append(plan_fleet(halts, progress, keep, locked, duties))
    except InputError as error:
        if error.code != "nobody_served" or parted(divided, halts, range(len(divided.is_halt))) is None:
            raise
    if apart := parted(divided, halts, found[0].plan.unserved if found else range(len(divided.is_halt))):
        found.append(plan_fleet(bundled(apart, locked), progress.part(1, 1), keep, locked, duties))
    priority = np.zeros(len(divided.is_halt)) if divided.city.priority is None else divided.city.priority
    return min(
        found, key=lambda each: sorted(priority[divided.order.to_sorted[list(each.plan.unserved)]], reverse=True)
    )


def plan_one_kind(divided: DividedCity, progress: Progress, keep: GivenRoutes, locked: GivenRoutes) -> PlanWithNotes:
    """Route a city with as many vehicles as it needs, all alike, and no opening hours."""
    settings = divided.settings

    # Find the ways between the sites.
    data = problem_data(divided, progress.part(0, 0.05))

    # Set aside the locked routes, and those who cannot be served.
    locked_ones = locked_routes(locked, divided, data)
    locked_stops = {stop for route in locked_ones for stop in route.stops.tolist()}
    unserved = {
        stop: why for stop, why in find_unserved(data, divided.division.region_of).items() if stop not in locked_stops
    }
    to_route = divided.is_halt & ~np.isin(np.arange(len(data.demand)), [*locked_stops, *unserved])
    if not locked_ones and not to_route.any():
        raise nobody_served(unserved)

    # Cluster, sequence and improve each region: see `route_region`.
    engine = choose_engine(settings, progress.part(0.05, 0.05))
    tasks, halfway = region_tasks(divided, to_route, keep), 0.7 if may_step(settings) else 1.0
    routes, reused = route_regions(tasks, strictly(data), engine, divided.cache, progress.part(0.05, halfway))
    notes = {"numba": engine.is_compiled, "effort": effort_of(settings, engine), "regions_reused": reused}

    # Let a few routes step over borders, where that saves enough.
    if may_step(settings):
        strict, kept_whole = routes, region_tasks(divided, to_route, keep, whole=True) if keep else []
        routes = cross_borders(strict, kept_whole, divided, data, engine, progress.part(halfway, 1))
        notes["saved_by_steps"] = saving(strict, routes)
    warnings = unevenness(routes, settings.even, data.given_demand)
    warnings += price_of_regions(routes, divided.division, data, len(locked_ones))

    # Name the routes, and add them up.
    kept = drafts_of({name: stops for name, stops in keep.items() if name not in locked}, divided)
    routes = number_the_rest(locked_ones + inherit_names(routes, kept), set(keep), divided.city.retailers)
    return finish(divided, data, routes, unserved, warnings, **notes)
