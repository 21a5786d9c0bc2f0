"""Tells the planner what strict regions cost."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from ...dividing.regions.pockets import pocket_warning
from ...findings import Finding
from ...language import tr
from ...model.results import Division, Route
from ...model.settings import USUAL_STEP_PRICE, may_step
from ...routing.problem import Problem
from ...routing.shares import vehicle_shares, vehicles_for

_TOLERATED = 0.05


def price_of_regions(routes: Sequence[Route], division: Division, problem: Problem, locked: int = 0) -> list[Finding]:
    """One warning at most: that rounding up in each region costs many vehicles, or else that there are pockets.

    Only regions with a route count. `locked` is the number of further routes, which were not planned.
    """
    if not routes or may_step(problem.settings) or not problem.has_a_vehicle_a_route:
        return []
    shares = vehicle_shares(routes, problem)
    loads: dict[int, float] = defaultdict(float)
    for route in routes:
        loads[route.region] += shares[route.stops].sum()
    extra = sum(map(vehicles_for, loads.values())) - vehicles_for(shares.sum())
    if extra <= _TOLERATED * len(routes):
        routed = [region for region in division.regions if region.number in loads]
        return pocket_warning(routed, problem.settings, division.is_given)
    message = tr(
        "Strict regions cost {extra} of these {routes} vehicles, as each of the {regions} regions rounds up. "
        "“Cross to save” (--cross-to-save {price:g}) lets a few routes step over a border.",
        extra=extra,
        routes=len(routes) + locked,
        regions=len(loads),
        price=USUAL_STEP_PRICE,
    )
    remedies: tuple[tuple[str, object], ...] = (("cross_to_save", USUAL_STEP_PRICE),)
    if locked:
        # A suggestion reckons with all the load, so it would not see this waste.
        message += " " + tr("Locked routes take no more stops; unlocking them may save more.")
    elif not division.is_given:
        message += " " + tr("“Suggest” (--suggest) chooses fewer regions.")
        remedies += (("suggest", True),)
    return [Finding("regions_cost_vehicles", message, "cross_to_save", remedies)]
