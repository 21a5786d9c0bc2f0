"""Puts the stops of given routes in order: all of a route's, or only those that were moved on to it."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from ...cache import StageCache
from ...engine import PLAIN, Engine
from ...geometry.polyline import norm
from ...model.given_route import GivenRoute
from ...progress import Progress
from ...routing.borders import Borders
from ...routing.depots import faults_and_cost
from ...routing.evaluation import evaluate
from ...routing.problem import ALWAYS, Problem
from ...routing.units import PER_HOUR
from ...routing.vehicle_day import VehicleDay, stops_of
from ...search.general.resequence import in_time
from ...search.leg_table import MOST_STOPS
from ...search.plain.draft import DraftRoute
from ...search.plain.region import RegionProblem
from ...travel.tabled import TabledTravel

_A_MOMENT_H = 1e-3


def shortest(problem: Problem, route: GivenRoute, progress: Progress, engine: Engine = PLAIN) -> GivenRoute:
    """The route with its stops in the shortest order that is found, whatever order they came in."""
    stops = np.sort(route.stops)
    region = RegionProblem(stops, problem, Borders.none(problem.borders.points), engine, progress)
    return route._replace(stops=region.sequenced([DraftRoute(stops)])[0].stops.tolist())


def in_order(problem: Problem, day: VehicleDay, routes: dict[str, GivenRoute], progress: Progress) -> VehicleDay:
    """The day with what its `routes` leave open of their order settled, so that it is least late."""
    for index, trip in enumerate(day.trips):
        route = routes[trip.name]
        if not route.is_in_order:
            day = _timely(problem, day, index, progress)
        elif route.to_place:
            day = placed(problem, day, index, route.to_place, progress)
    return day


def in_kept_order(
    problem: Problem, day: VehicleDay, routes: dict[str, GivenRoute], engine: Engine, progress: Progress
) -> VehicleDay:
    """The same for a day that is to be kept. Its stops may well have come in order, so only a better one is taken."""
    for index, trip in enumerate(day.trips):
        route = routes[trip.name]
        if not route.is_in_order and not progress.hurried():
            shorter = _with_trip(day, index, shortest(problem, route, progress, engine).stops)
            day = min(day, shorter, key=lambda each: faults_and_cost(problem, [each]))
            if {"late", "too_long"}.intersection(each.code for each in evaluate(problem, day).violations):
                day = _timely(problem, day, index, progress)
        elif route.to_place:
            day = placed(problem, day, index, route.to_place, progress)
    return day


def _timely(problem: Problem, day: VehicleDay, index: int, progress: Progress) -> VehicleDay:
    """The day with one trip in the order of its windows, if that is better than the order that it has."""
    stops, vehicle_type = day.trips[index].stops, problem.fleet.types[day.type]
    if len(stops) > MOST_STOPS or all(each == ALWAYS for each in problem.windows[stops]):
        return day
    if index:
        back = evaluate(problem, day._replace(trips=day.trips[:index])).routes[-1].returns or 0.0
        vehicle_type = vehicle_type._replace(opens=round(back * PER_HOUR) + problem.day_rules.reload)

    def score(each: VehicleDay) -> tuple[int, float, float, float]:
        verdict = evaluate(problem, each)
        overtime = sum(violation.amount for violation in verdict.violations if violation.code == "too_long")
        beyond = sum(violation.amount for violation in verdict.violations if violation.code == "too_far")
        late = sum(np.count_nonzero(route.late) for route in verdict.routes)
        return late, round(overtime, 6), round(beyond, 6), verdict.cost

    return min(day, _with_trip(day, index, in_time(stops, vehicle_type, problem, progress)), key=score)


def placed(problem: Problem, day: VehicleDay, index: int, loose: Collection[int], progress: Progress) -> VehicleDay:
    """The day with each `loose` stop of a trip where the day is least late, and then adds least as the crow flies."""
    travel, stops = problem.travel, day.trips[index].stops.tolist()
    order, depot = [stop for stop in stops if stop not in loose], problem.fleet.types[day.type].depot
    if weighs_time := problem.has_hours and len(stops_of([day])) <= MOST_STOPS:
        # Drawing the route for each place would take too long for a drag.
        problem = replace(problem, travel=TabledTravel(travel, stops_of([day])), memory=StageCache())

    def lateness(trial: Sequence[int]) -> float:
        progress.check()
        routes = evaluate(problem, _with_trip(day, index, trial)).routes
        return sum(
            route.late.sum() + route.excess.get("late", 0.0) + route.excess.get("shift", 0.0) for route in routes
        )

    for stop in (stop for stop in stops if stop in loose):
        way = travel.xy[travel.sites_of(np.array(order, dtype=np.int64), depot)]
        away = norm(way - travel.xy[stop])
        places = np.argsort(away[:-1] + away[1:] - norm(np.diff(way, axis=0)), kind="stable").tolist()
        late = {places[0]: 0.0}
        if weighs_time and order:
            as_before = lateness(order) + _A_MOMENT_H
            for place in places:
                late[place] = max(lateness([*order[:place], stop, *order[place:]]), as_before)
                if late[place] == as_before:
                    break
        order.insert(min(late, key=late.__getitem__), stop)
    return _with_trip(day, index, order)


def _with_trip(day: VehicleDay, index: int, stops: Sequence[int]) -> VehicleDay:
    trip = day.trips[index]._replace(stops=np.array(stops, dtype=np.int64))
    return day._replace(trips=(*day.trips[:index], trip, *day.trips[index + 1 :]))
