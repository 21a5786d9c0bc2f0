"""The solver's three entry points."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Callable

from .dividing.survey.road_map import RoadMap
from .georeference import solved_in_metres
from .model.given_route import GivenRoute
from .model.inputs import City
from .model.results import Division, Plan
from .model.settings import Settings
from .planning.dividing import divide_city
from .planning.plan import plan_routes
from .planning.price import price_routes
from .progress import Progress

Report = Callable[[float, str], None]


def divide(city: City, settings: Settings | None = None, *, progress: Report | None = None) -> Division:
    """Divide the city into regions.

    `progress` hears the fraction done and a line of text, perhaps on another thread. An exception
    that it raises ends the job and is passed on.
    """

    def solve(in_metres: City, roads: RoadMap) -> Division:
        return divide_city(in_metres, settings or Settings(), _progress(progress), road_map=roads).given_division

    return solved_in_metres(city, solve)


def plan(
    city: City,
    settings: Settings,
    *,
    keep: Mapping[str, Sequence[int]] | None = None,
    progress: Report | None = None,
    vehicles: Mapping[str, str] | None = None,
    days: Mapping[str, int] | None = None,
    trips: Mapping[str, int] | None = None,
    depots: Mapping[str, int] | None = None,
) -> Plan:
    """Divide the city and route every region. `keep` maps the names of today's routes to their retailers.

    `vehicles`, `days`, `trips` and `depots` are as for `price`.
    """
    whole = _progress(progress)

    def solve(in_metres: City, roads: RoadMap) -> Plan:
        divided = divide_city(in_metres, settings or Settings(), whole.part(0, 0.1), road_map=roads)
        return plan_routes(divided, whole.part(0.1, 1), _given(keep or {}, False, vehicles, days, trips, depots)).plan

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
    trips: Mapping[str, int] | None = None,
    depots: Mapping[str, int] | None = None,
) -> Plan:
    """Draw and cost given routes. Unless they are `in_order`, each is sequenced first.

    `vehicles`, `days`, `trips` and `depots` give those attributes of the routes, by their names and as a plan's routes
    have them. What they leave open is chosen.
    """
    whole = _progress(progress)

    def solve(in_metres: City, roads: RoadMap) -> Plan:
        divided = divide_city(in_metres, settings or Settings(), whole.part(0, 0.1), road_map=roads)
        return price_routes(divided, whole.part(0.1, 1), _given(routes, in_order, vehicles, days, trips, depots)).plan

    return solved_in_metres(city, solve)


def _given(
    routes: Mapping[str, Sequence[int]],
    in_order: bool,
    vehicles: Mapping[str, str] | None,
    days: Mapping[str, int] | None,
    trips: Mapping[str, int] | None,
    depots: Mapping[str, int] | None,
) -> list[GivenRoute]:
    return [
        GivenRoute(
            str(name),
            stops,
            vehicle=str((vehicles or {}).get(name) or ""),
            day=int((days or {}).get(name) or 0),
            trip=int((trips or {}).get(name) or 0),
            depot=(depots or {}).get(name),
            is_in_order=bool(in_order),
        )
        for name, stops in routes.items()
    ]


def _progress(report: Report | None) -> Progress:
    return Progress(report) if report else Progress()
