"""Makes a search's routes hold as they are drawn. Its tables are estimates between far stops, but windows are hard."""

from __future__ import annotations

import numpy as np

from ...model.results import Route
from ..fleet import Van
from ..pricing import FAULTS, ShiftPricer
from .fleet_search import FleetSearch
from .part import Part
from .phases import hire_for_the_rest

_MOST_ROUNDS = 8


def true_as_drawn(search: FleetSearch, pricer: ShiftPricer) -> list[Van]:
    """The search's vans. Stops that make one break a limit are taken off it, and placed again by corrected tables."""
    vans = search.vans()
    for _ in range(_MOST_ROUNDS):
        sound = [_shortened(van, search.part, pricer) for van in vans]
        if all(one is other for one, other in zip(vans, sound)):
            return vans
        search.load([van for van in sound if any(van.days)])
        hire_for_the_rest(search)
        vans = search.vans()
    return [van for van in (_shortened(van, search.part, pricer) for van in vans) if any(van.days)]


def _shortened(van: Van, part: Part, pricer: ShiftPricer) -> Van:
    while faulty := [route for route in pricer.van_routes(van) if FAULTS.intersection(route.problems)]:
        part.progress.check()
        is_kept = np.ones(len(part.problem.level), dtype=bool)
        is_kept[_culprit(faulty[0], van, part, pricer)] = False
        van = van.keeping(is_kept)
    return van


def _culprit(route: Route, van: Van, part: Part, pricer: ShiftPricer) -> int:
    """The stop to take off a faulty route. The tables learn what they had wrong about its van."""
    depot = part.sites[van.kind]
    for stops in (stops for trips in van.days for stops in trips):
        ring = np.concatenate([[depot], part.subproblem.rows(stops), [depot]])
        part.correct(ring[:-1], ring[1:], pricer.leg_hours(pricer.drawn(stops, route.depot)))
    if "straddles" in route.problems:
        travel, rows = part.problem.data.travel, part.subproblem.rows(route.stops)
        places = part.rules.forbidden_on(route.stops, travel.trace(travel.sites_of(route.stops, route.depot)))
        region = part.rules.region_of[part.stops]
        for place in places:
            one, other = (np.flatnonzero(region == region[rows[place + side]]) for side in (0, 1))
            part.forbid(*np.ix_(one, other))
        return int(route.stops[places[0] + 1 if places else -1])
    is_late = np.asarray(route.late) > 0
    return int(route.stops[is_late.argmax() if is_late.any() else -1])
