"""Turns a divided city into a routing problem."""

from __future__ import annotations

from dataclasses import replace

from ...cache import digest
from ...findings import InputError
from ...language import tr
from ...problem.data import ProblemData
from ...problem.steps import StepRules
from ...progress import Progress
from ...travel.base import Travel
from ...travel.choose import TRAVEL_SETTINGS, choose_travel
from .divided_city import DividedCity

STRICT_SHARE_OF_TIME = 0.5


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
    data = ProblemData.of(settings, travel, settings.capacity, city.demand, city.service_min)
    if settings.cross_to_save is None:
        return data
    rules = StepRules(settings.cross_to_save, divided.division.region_of, divided.survey.points, divided.forced_lines)
    return replace(data, step_rules=rules)


def strictly(data: ProblemData) -> ProblemData:
    """The problem as it is without steps. Of a time limit, a part is left for the pass across borders."""
    if data.step_rules is None:
        return data
    time_limit = data.settings.time_limit and max(data.settings.time_limit * STRICT_SHARE_OF_TIME, 0.01)
    return replace(data, settings=replace(data.settings, cross_to_save=None, time_limit=time_limit), step_rules=None)


def travel_key(divided: DividedCity) -> str:
    """A key for all that the legs depend on."""
    values = [getattr(divided.settings, name) for name in TRAVEL_SETTINGS]
    return digest(divided.survey.key, divided.city.depots, values)
