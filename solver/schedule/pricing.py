"""From a vehicle's trips on one day to drawn, timed and priced routes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..model.results import Route
from ..price.routes import priced
from ..problem.draft import DraftRoute
from ..problem.units import PER_HOUR
from .fleet import Kind, Van
from .problem import ALWAYS, FleetProblem
from .timetable import Timetable, timetable

_A_MOMENT_H = 1e-8
# The problems that a plan of ours must never have.
FAULTS = frozenset({"overload", "too_many_stops", "too_long", "late", "no_skill", "too_many_trips", "straddles"})


class ShiftPricer:
    """Prices shifts. It remembers each trip as drawn, since that is the dear part."""

    def __init__(self, problem: FleetProblem) -> None:
        self.problem = problem
        self._drawn: dict[tuple[int, bytes], Route] = {}

    def drawn(self, stops: np.ndarray, depot: int) -> Route:
        """The trip as it is driven, with no waiting."""
        key = depot, stops.tobytes()
        if key not in self._drawn:
            self._drawn[key] = priced(DraftRoute(stops, depot), self.problem.data)
        return self._drawn[key]

    def leg_hours(self, route: Route) -> np.ndarray:
        """The hours of each leg of a trip as `drawn`."""
        service = self.problem.data.service[route.stops] / PER_HOUR
        return np.diff(np.concatenate([[0.0], route.arrivals, [route.hours]])) - np.append(0.0, service)

    def van_routes(self, van: Van) -> list[Route]:
        return [route for day, trips in enumerate(van.days) for route in self.routes(van.kind, day, trips)]

    def routes(self, kind_index: int, day: int, trips: Sequence[np.ndarray]) -> list[Route]:
        """A route for each trip, with the limits that it breaks. They have no names and no region yet."""
        if not trips:
            return []
        problem, kind = self.problem, self.problem.fleet.kinds[kind_index]
        drawn = [self.drawn(stops, kind.depot) for stops in trips]
        times, firsts = self._timetable(drawn, kind), np.cumsum([0, *(len(stops) + 1 for stops in trips)])
        routes, paid_from = [], float(times.starts[0])
        for number, (route, first, last) in enumerate(zip(drawn, firsts, firsts[1:]), 1):
            leaves, returns = self._bounds(route, times, first, last)
            excess = self._excess(route.stops, kind)
            if number == len(trips):
                excess["shift"] = returns - times.starts[0] - kind.longest / PER_HOUR
            excess["late"] = float(times.late[first + 1 : last + 1].max())
            excess = {name: float(amount) for name, amount in excess.items() if amount > _A_MOMENT_H}
            broken = {
                "overload": bool(excess.keys() & problem.fleet.measures[1:]),
                "too_many_stops": "stops" in excess,
                "too_long": "shift" in excess,
                "late": "late" in excess,
                "no_skill": bool((problem.needs[route.stops] & ~kind.skills).any()),
                "too_many_trips": number > kind.trips,
                "wrong_day": not (problem.allowed[route.stops] >> day & 1).all(),
            }
            travel_cost, fixed_cost = kind.km_cost * route.km, kind.fixed_cost if number == 1 else 0.0
            time_cost, paid_from = kind.hour_cost * (returns - paid_from), returns
            is_resting = times.rest_after is not None and first <= times.rest_after < last
            routes.append(
                replace(
                    route,
                    arrivals=times.starts[first + 1 : last] - leaves,
                    hours=max(returns - leaves, 0.0),
                    cost=travel_cost + fixed_cost + time_cost + problem.data.settings.spread_cost * route.spread_km,
                    problems=(*(code for code, is_broken in broken.items() if is_broken), *route.problems),
                    travel_cost=travel_cost,
                    fixed_cost=fixed_cost,
                    time_cost=time_cost,
                    excess=excess,
                    trip=number,
                    day=day + 1 if problem.data.settings.days else 0,
                    leaves=leaves,
                    returns=returns,
                    rest=times.rest if is_resting else None,
                    waits=times.waits[first + 1 : last],
                    late=times.late[first + 1 : last],
                    service=problem.data.service[route.stops] / PER_HOUR,
                    capacity=kind.capacity[1] / problem.fleet.scales[1],
                )
            )
        return routes

    def _timetable(self, drawn: Sequence[Route], kind: Kind) -> Timetable:
        problem = self.problem
        stops = np.concatenate([[-1], *(np.append(route.stops, -1) for route in drawn)])
        windows = [ALWAYS if stop < 0 else problem.windows[stop] for stop in stops.tolist()]
        hours = np.concatenate([self.leg_hours(route) for route in drawn])
        service = problem.data.service[stops] * (stops >= 0)
        return timetable(hours, service, windows, stops < 0, kind, problem.day_rules)

    def _bounds(self, route: Route, times: Timetable, first: int, last: int) -> tuple[float, float]:
        """When a trip leaves and returns. A later trip waits at the depot, not at its first stop."""
        leaves = times.starts[first]
        if first > 0 and times.rest_after != first:
            leaves, times.waits[first + 1] = leaves + times.waits[first + 1], 0.0
        is_last = last == len(times.starts) - 1
        return float(leaves), float(times.starts[last] - (0 if is_last else self.problem.day_rules.reload / PER_HOUR))

    def _excess(self, stops: np.ndarray, kind: Kind) -> dict[str, float]:
        fleet = self.problem.fleet
        over = self.problem.loads[stops].sum(axis=0) - kind.capacity
        excess = {
            name: max(amount / scale, 1e-6)
            for name, amount, scale in zip(fleet.measures, over, fleet.scales)
            if amount > 0
        }
        if "demand" in excess:
            excess["demand"] = max(
                self.problem.data.given_demand[stops].sum() - kind.capacity[1] / fleet.scales[1], 1e-6
            )
        return excess
