"""Between vans and the routes of a plan: given routes become vans, and vans become named routes."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...findings import Finding
from ...language import tr
from ...model.results import Route
from ...problem.draft import DraftRoute
from ...problem.subproblem import MOST_STOPS
from ...problem.units import PER_HOUR
from ...progress import Progress
from ...schedule.fleet import Van
from ...schedule.given_vans import Duty, GivenVan, given_vans
from ...schedule.pricing import ShiftPricer
from ...schedule.problem import ALWAYS
from ...schedule.roster import Roster
from ...schedule.search.resequence import in_time
from ..city.divided_city import DividedCity
from ..city.given_routes import in_its_region, sequenced

# What is known of each given route, by its name.
Duties = Mapping[str, Duty]

_EVEN_DAYS_WITHIN = 0.1


def vans_of(
    drafts: Sequence[DraftRoute], duties: Duties, unordered: Collection[str], pricer: ShiftPricer, progress: Progress
) -> list[GivenVan]:
    """The given routes on their vans. Those named as `unordered` are sequenced, with an eye on their windows."""
    problem = pricer.problem
    drafts = [sequenced(draft, problem.data, progress) if draft.name in unordered else draft for draft in drafts]
    vans = given_vans(drafts, duties, pricer)
    for index, van in enumerate(vans):
        days = [_in_time(van.kind, day, trips, unordered, pricer, progress) for day, trips in enumerate(van.days)]
        vans[index] = van._replace(days=tuple(days))
    return vans


def routes_of(
    given: Sequence[GivenVan], planned: Sequence[Van], pricer: ShiftPricer, divided: DividedCity
) -> list[Route]:
    """The routes of all these vans, with their vehicles' names. Only the `given` ones have names of their own yet."""
    fleet, vans = pricer.problem.fleet, [*(each.van for each in given), *planned]
    names = iter([draft.name for each in given for trips in each.days for draft in trips])
    routes = []
    for van, (vehicle, row, is_surplus) in zip(vans, Roster(fleet).call(vans)):
        for route in pricer.van_routes(van):
            route = replace(route, vehicle=vehicle, type=fleet.rows[row].name, driver=fleet.rows[row].driver)
            problems = (*route.problems, *["no_vehicle"] * is_surplus)
            routes.append(in_its_region(replace(route, name=next(names, ""), problems=problems), divided))
    return routes


def uneven_days(routes: Sequence[Route], cycle: int) -> list[Finding]:
    """A warning if the days' loads differ by over a tenth of their mean, and by more than one stop."""
    loads = np.bincount([max(route.day - 1, 0) for route in routes], [route.load for route in routes], cycle)
    a_stop = loads.sum() / max(sum(len(route.stops) for route in routes), 1)
    if np.ptp(loads) <= max(_EVEN_DAYS_WITHIN * loads.mean(), 2 * a_stop):
        return []
    message = tr(
        "The days are uneven: their loads run from {least:,.0f} to {most:,.0f}.", least=loads.min(), most=loads.max()
    )
    return [Finding("uneven_days", message, "days")]


def _in_time(
    kind: int,
    day: int,
    trips: Sequence[DraftRoute],
    unordered: Collection[str],
    pricer: ShiftPricer,
    progress: Progress,
) -> tuple[DraftRoute, ...]:
    """A day's trips. One that is unordered and has windows takes the order that makes the day least late."""
    problem, trips = pricer.problem, list(trips)

    def score(drafts: Sequence[DraftRoute]) -> tuple[float, float]:
        routes = pricer.routes(kind, day, [draft.stops for draft in drafts])
        late = sum(np.count_nonzero(route.late) + route.excess.get("shift", 0.0) for route in routes)
        return round(late, 6), sum(route.cost for route in routes)

    for index, draft in enumerate(trips):
        has_windows = any(each != ALWAYS for each in problem.windows[draft.stops])
        if draft.name in unordered and has_windows and len(draft.stops) <= MOST_STOPS:
            opens = problem.fleet.kinds[kind].opens
            if index:
                back = pricer.routes(kind, day, [each.stops for each in trips[:index]])[-1].returns or 0.0
                opens = round(back * PER_HOUR) + problem.day_rules.reload
            timely = in_time(draft, kind, opens, problem, progress)
            trips = min(trips, [*trips[:index], timely, *trips[index + 1 :]], key=score)
    return tuple(trips)
