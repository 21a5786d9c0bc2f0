"""The method for vehicles that are all alike, from top to bottom."""

from __future__ import annotations

import numpy as np

from ...model.settings import may_step
from ...price.names import inherit_names, number_the_rest
from ...price.price_of_regions import price_of_regions
from ...price.totals import saving, unevenness
from ...progress import Progress
from ..city.divided_city import DividedCity
from ..city.given_routes import GivenRoutes, drafts_of, locked_routes
from ..city.prepare import problem_data, strictly
from ..finish import PlanWithNotes, finish
from ..machine import choose_engine, effort_of
from ..unserved import find_unserved, nobody_served
from .across_borders import cross_borders
from .all_regions import route_regions
from .region_tasks import region_tasks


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
