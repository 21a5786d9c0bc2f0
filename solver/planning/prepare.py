"""Turns a divided city into a routing problem."""

from __future__ import annotations

from ..cache import digest
from ..findings import InputError
from ..language import tr
from ..problem.data import ProblemData
from ..progress import Progress
from ..travel.base import Travel
from ..travel.choose import choose_travel
from .divided_city import DividedCity


def problem_data(divided: DividedCity, progress: Progress) -> ProblemData:
    """The city's routing problem, with the ways between its sites found."""
    city, settings, cache = divided.city, divided.settings, divided.cache
    if settings.capacity is None:
        raise InputError("no_capacity", tr("Give the vehicle capacity."), "capacity")
    if len(city.depots) == 0:
        raise InputError("no_depot", tr("Give the depot: a point, or a layer of points."), "depot")
    progress.report(0.0, tr("Finding the ways"))

    def find_ways() -> Travel:
        return choose_travel(city, divided.survey, settings, cache, progress)

    travel = cache.get("travel", travel_key(divided), find_ways, keep=1).watched_by(progress)
    return ProblemData.of(settings, travel, settings.capacity, city.demand, city.service_min)


def travel_key(divided: DividedCity) -> str:
    """A key for all that the legs depend on."""
    settings = divided.settings
    on_roads = settings.road_joins, settings.road_reach
    return digest(divided.survey.key, divided.city.depots, settings.max_detour, settings.speed, *on_roads)
