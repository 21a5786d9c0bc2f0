"""The second half of a plan. `divide_city` has graded, cut and split; `plan_routes` chooses how to do the rest."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..findings import InputError
from ..model.given_route import GivenRoute
from ..progress import Progress
from ..schedule.problem import needs_a_schedule
from .city.divided_city import DividedCity
from .city.given_routes import GivenRoutes
from .city.halts import bundled, parted
from .finish import PlanWithNotes
from .fleet.plan import plan_fleet
from .fleet.van_routes import Duties
from .one_kind.plan import plan_one_kind
from .paper_limits import unhonoured
from .price_given import duties_of, price_routes


def plan_routes(
    divided: DividedCity, progress: Progress, kept: Sequence[GivenRoute] = (), fixed: Sequence[GivenRoute] = ()
) -> PlanWithNotes:
    """Route a divided city. `kept` are routes to change little; `fixed` are routes, in order, not to change at all."""
    keep, locked = ({route.name: route.stops for route in routes} for routes in (kept, fixed))
    duties = duties_of([*kept, *fixed], divided)
    if not needs_a_schedule(divided.city, divided.settings):
        return plan_one_kind(bundled(divided, locked), progress, keep, locked)
    if divided.settings.method != "paper":
        return _plan_halts(divided, progress, keep, locked, duties)
    warning = unhonoured(divided.city, divided.settings)
    blind = plan_one_kind(bundled(divided, locked), progress.part(0, 0.9), keep, locked)
    known = {route.name: route for route in fixed}
    routes = [known.get(route.name) or GivenRoute(route.name, route.stops.tolist()) for route in blind.plan.routes]
    plan, notes = price_routes(divided, progress.part(0.9, 1), routes)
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
