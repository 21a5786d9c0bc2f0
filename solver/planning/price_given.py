"""Draws and prices routes that we did not plan: today's, or those that were edited by hand."""

from __future__ import annotations

from collections.abc import Sequence

from ..model.given_route import GivenRoute
from ..progress import Progress
from ..schedule.given_vans import Duty
from ..schedule.problem import needs_a_schedule
from .city.divided_city import DividedCity
from .city.halts import bundled
from .finish import PlanWithNotes
from .fleet.price import price_fleet
from .fleet.van_routes import Duties
from .one_kind.price import price_one_kind


def duties_of(routes: Sequence[GivenRoute], divided: DividedCity) -> Duties:
    def own_label(name: str) -> str:
        return (
            name
            if any(each.name in (name, name.rpartition("-")[0]) for each in divided.city.vehicles if each.name)
            else ""
        )

    return {each.name: Duty(each.vehicle or own_label(each.name), each.day, each.trip, each.type) for each in routes}


def price_routes(divided: DividedCity, progress: Progress, routes: Sequence[GivenRoute]) -> PlanWithNotes:
    """The given routes as a plan."""
    given, duties = {route.name: route.stops for route in routes}, duties_of(routes, divided)
    unordered = {route.name for route in routes if not route.is_in_order or route.to_place}
    divided = bundled(divided, given)
    if needs_a_schedule(divided.city, divided.settings):
        return price_fleet(divided, progress, given, unordered, duties or {})
    return price_one_kind(divided, progress, given, unordered)
