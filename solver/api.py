"""The solver's three entry points."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Callable

from .georeference import solved_in_metres
from .model.inputs import City
from .model.results import Division, Plan
from .model.settings import Settings
from .planning.dividing import divide_city
from .planning.plan import plan_routes
from .planning.price_given import price_routes
from .progress import Progress
from .schedule.given_vans import Duty

Report = Callable[[float, str], None]


def divide(city: City, settings: Settings | None = None, *, progress: Report | None = None) -> Division:
    """Divide the city into regions.

    `progress` hears the fraction done and a line of text, perhaps on another thread. An exception
    that it raises ends the job and is passed on.
    """

    def solve(in_metres: City) -> Division:
        return divide_city(in_metres, settings or Settings(), _progress(progress)).given_division

    return solved_in_metres(city, solve)


def plan(
    city: City,
    settings: Settings,
    *,
    keep: Mapping[str, Sequence[int]] | None = None,
    progress: Report | None = None,
    vehicles: Mapping[str, str] | None = None,
    days: Mapping[str, int] | None = None,
) -> Plan:
    """Divide the city and route every region. `keep` maps the names of today's routes to their retailers.

    `vehicles` and `days` give those routes' vehicles and days, by the same names, as far as they are known.
    """
    whole = _progress(progress)

    def solve(in_metres: City) -> Plan:
        divided = divide_city(in_metres, settings or Settings(), whole.part(0, 0.1))
        return plan_routes(divided, whole.part(0.1, 1), keep, None, _duties(vehicles, days)).plan

    return solved_in_metres(city, solve)


def price(
    city: City,
    settings: Settings,
    routes: Mapping[str, Sequence[int]],
    *,
    in_order: bool = True,
    progress: Report | None = None,
    vehicles: Mapping[str, str] | None = None,
    days: Mapping[str, int] | None = None,
) -> Plan:
    """Draw and cost given routes. Unless they are `in_order`, each is sequenced first.

    `vehicles` and `days` give the routes' vehicles and days, by their names. What they leave open is chosen.
    """
    whole = _progress(progress)

    def solve(in_metres: City) -> Plan:
        divided = divide_city(in_metres, settings or Settings(), whole.part(0, 0.1))
        return price_routes(divided, whole.part(0.1, 1), routes, bool(in_order), _duties(vehicles, days)).plan

    return solved_in_metres(city, solve)


def _duties(vehicles: Mapping[str, str] | None, days: Mapping[str, int] | None) -> dict[str, Duty]:
    vehicles, days = vehicles or {}, days or {}
    return {str(name): Duty(str(vehicles.get(name) or ""), int(days.get(name) or 0)) for name in {*vehicles, *days}}


def _progress(report: Report | None) -> Progress:
    return Progress(report) if report else Progress()
