"""Routes a city with each route inside its region."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..language import tr
from ..model.settings import may_step
from ..progress import Progress
from ..routing.borders import Borders
from ..routing.reasons import beyond_any_vehicle
from ..routing.vehicle_day import VehicleDay, days_of, stops_of
from ..search.budget import SearchBudget
from ..search.machine import search_for
from .searcher import Searcher
from .subproblems import by_region, for_a_rescue, kept_in_regions

# Of a time limit, the rest is left for crossing borders.
STRICT_SHARE_OF_TIME = 0.5
_MOST_RESCUES = 12
# Of the effort's iterations, each rescue gets this share; of a time limit, all of them together.
_FOR_A_RESCUE = 0.15


def route_within_regions(searcher: Searcher, progress: Progress) -> tuple[list[VehicleDay], int]:
    """The days, and how many regions' routes are those of an earlier job."""
    region_of, today = kept_in_regions(searcher.problem.borders, searcher.today)
    borders = replace(searcher.problem.borders, price=None, region_of=region_of)
    days = _routed(searcher, borders, today, progress, tr("Routing the regions"))
    reused = () if searcher.problem.shares_vehicles else searcher.reused
    return days, len({int(region_of[each.stops[0]]) for each in reused})


def route_on_from(searcher: Searcher, start: Sequence[VehicleDay], progress: Progress, title: str) -> list[VehicleDay]:
    """The days after a search from these, of which no route is cut at a border."""
    borders = searcher.problem.borders
    if not may_step(searcher.problem.settings):
        borders = replace(borders, price=None, region_of=kept_in_regions(borders, start, whole=True)[0])
    return _routed(searcher, borders, start, progress, title)


def _routed(
    searcher: Searcher, borders: Borders, start: Sequence[VehicleDay], progress: Progress, title: str
) -> list[VehicleDay]:
    problem, settings = searcher.problem, searcher.problem.settings
    if len(searcher.stops) == 0:
        return []
    first = by_region(problem, searcher.stops, borders, start, searcher.stock, search_for(problem).most_stops)
    share = STRICT_SHARE_OF_TIME if may_step(settings) and settings.time_limit else 1.0
    may_rescue = problem.shares_vehicles and len(first) > 1
    share *= 1 - _FOR_A_RESCUE if may_rescue and settings.time_limit else 1.0
    days = days_of(searcher.run(first, share, progress.part(0, 0.98), title))

    # Some subproblems may have run short of vehicles, while others had some to spare.
    given_up: set[int] = set()
    rescues = SearchBudget(math.inf, settings.time_limit, progress.hurried).share(_FOR_A_RESCUE).begun()
    its_share = _FOR_A_RESCUE / (3 if settings.time_limit else 1)
    for _ in range(_MOST_RESCUES if may_rescue else 0):
        absent = np.setdiff1d(absent_but_servable(searcher, days, progress), list(given_up))
        if len(absent) == 0 or rescues.is_over():
            break
        rescue = for_a_rescue(problem, borders, days, absent, searcher.stock)
        (found,) = searcher.run([rescue], its_share, progress.part(0.98, 0.98), title)
        before, days = days, searcher.with_the_better(days, rescue, found)
        if searcher.score(searcher.stops, days)[0] == searcher.score(searcher.stops, before)[0]:
            given_up.update(rescue.stops.tolist())
            if (searcher.stock <= problem.fleet.taken_by(days)).all() and np.ptp(problem.level[searcher.stops]) == 0:
                break
    return days


def absent_but_servable(searcher: Searcher, days: list[VehicleDay], progress: Progress) -> np.ndarray:
    """The stops that are on none of these days, though a vehicle could serve them."""
    absent = np.setdiff1d(searcher.stops, stops_of(days))
    return np.setdiff1d(absent, list(beyond_any_vehicle(searcher.problem, absent, progress)))
