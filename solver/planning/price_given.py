"""Draws and prices routes that we did not plan: today's, or those that were edited by hand."""

from __future__ import annotations

from collections.abc import Collection

from ..progress import Progress
from ..schedule.problem import needs_a_schedule
from .city.divided_city import DividedCity
from .city.given_routes import GivenRoutes
from .city.halts import bundled
from .finish import PlanWithNotes
from .fleet.price import price_fleet
from .fleet.van_routes import Duties
from .one_kind.price import price_one_kind


def price_routes(
    divided: DividedCity,
    progress: Progress,
    given: GivenRoutes,
    in_order: bool | Collection[str] = True,
    duties: Duties | None = None,
) -> PlanWithNotes:
    """The given routes as a plan. Those that are not `in_order` (all, none, or those named) are sequenced first."""
    names = {str(name) for name in given}
    unordered = set() if in_order is True else names - set(in_order or ())
    divided = bundled(divided, given)
    if needs_a_schedule(divided.city, divided.settings):
        return price_fleet(divided, progress, given, unordered, duties or {})
    return price_one_kind(divided, progress, given, unordered)
