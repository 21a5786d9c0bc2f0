"""Works schedules out again from the order of their stops. It shares no code with the product.

A day is a list of tasks, each (hours of driving before it, hours of service, windows). A reload is a task too.
"""

import itertools
import math
from collections import Counter, defaultdict

import numpy as np
from pytest import approx

SLACK_H = 1e-5
ANY_TIME = [(0, math.inf)]


def return_after(leaves, tasks, rest):
    """The earliest return for this departure, or infinity. `rest` is (hours, from, until), or None."""
    length, start, end = rest or (0, 0, math.inf)
    states = {(leaves, leaves >= start - SLACK_H)}

    def with_rests(states):
        return states | {
            (max(time, start) + length, True) for time, rested in states if not rested and time <= end + SLACK_H
        }

    for drive, service, windows in tasks:
        states = with_rests({(time + drive, rested) for time, rested in with_rests(states)})
        states = {
            (max(time, opens) + service, rested)
            for time, rested in states
            for opens, closes in windows or ANY_TIME
            if time <= closes + SLACK_H
        }
        states = {(min(time for time, each in states if each == rested), rested) for _, rested in states}
    return min([time for time, rested in states if rested or time <= end + SLACK_H], default=math.inf)


def least_hours(tasks, depot_hours, rest):
    """The shortest day of all, by trying every window of every stop and every place for the break."""
    opens, closes = depot_hours
    length, start, end = rest or (0, 0, math.inf)
    best = math.inf
    for windows in itertools.product(*(each or ANY_TIME for _, _, each in tasks)):
        chain = [
            step
            for (drive, service, _), each in zip(tasks, windows)
            for step in ((drive, 0, math.inf), (service, *each))
        ]
        days = [(chain, max(opens, start), closes), (chain, opens, min(closes, end))]
        days += [([*chain[:k], (length, start, end), *chain[k:]], opens, closes) for k in range(1, len(chain)) if rest]
        for steps, first, last in days:
            busy, earliest, latest = 0, first, math.inf
            for hours, step_opens, step_closes in [*steps, (0, 0, last)]:
                if earliest > step_closes + SLACK_H:
                    break
                latest, earliest, busy = (
                    min(latest, step_closes - busy),
                    max(earliest, step_opens) + hours,
                    busy + hours,
                )
            else:
                best = min(best, max(busy, earliest - latest))
    return best


class Day:
    """A problem on straight legs at 30 km/h, as plain data. Vehicles are dicts with the table's columns."""

    def __init__(self, xy, demand, depots, vehicles, **more):
        count = len(xy)
        self.xy, self.demand, self.depots, self.vehicles = (
            np.array(xy, float),
            np.array(demand),
            np.array(depots, float),
            vehicles,
        )
        self.windows, self.needs, self.kg, self.minutes = (
            [[]] * count,
            [set()] * count,
            np.zeros(count),
            np.zeros(count),
        )
        self.visits, self.days, self.priority = [1] * count, [None] * count, [0] * count
        self.depot_hours, self.rest, self.reload, self.cycle, self.spread_cost = (0, math.inf), None, 0, None, 0.5
        vars(self).update(more)

    def km(self, depot, trip):
        return np.linalg.norm(np.diff([self.depots[depot], *self.xy[trip], self.depots[depot]], axis=0), axis=1) / 1000

    def tasks(self, depot, trips):
        found = []
        for number, trip in enumerate(trips, 1):
            hours = self.km(depot, trip) / 30
            found += [(drive, self.minutes[stop] / 60, self.windows[stop]) for drive, stop in zip(hours, trip)]
            found.append((hours[-1], self.reload / 60 * (number < len(trips)), []))
        return found

    def fits(self, vehicle, trips):
        return len(trips) <= vehicle.get("trips", 1) and all(
            self.demand[trip].sum() <= vehicle["capacity"]
            and self.kg[trip].sum() <= vehicle.get("capacity_kg", math.inf)
            and len(trip) <= vehicle.get("max_stops", math.inf)
            and all(self.needs[stop] <= set(vehicle.get("skills", ())) for stop in trip)
            for trip in trips
        )

    def is_in_range(self, vehicle, depot, trips):
        return sum(self.km(depot, trip).sum() for trip in trips) <= vehicle.get("max_km", math.inf) + 1e-6

    def cost(self, vehicle, depot, trips, hours):
        km = sum(self.km(depot, trip).sum() for trip in trips)
        spread = sum(np.linalg.norm(self.xy[trip] - self.xy[trip].mean(axis=0), axis=1).sum() for trip in trips) / 1000
        paid = vehicle.get("fixed_cost", 100) + vehicle.get("km_cost", 1.5) * km + vehicle.get("hour_cost", 0) * hours
        return paid + self.spread_cost * spread

    def check(self, routes, unserved, total_cost):
        """`routes` have stops, depot, vehicle, type, trip, day, leaves and returns."""
        shifts, seen = defaultdict(list), defaultdict(list)
        for route in sorted(routes, key=lambda route: route.trip):
            shifts[route.vehicle, route.day].append(route)
            for stop in route.stops:
                seen[stop].append(route)
        assert sorted([*seen, *unserved]) == list(range(len(self.xy))), "each retailer is served or listed"
        for stop, mine in seen.items():
            self._check_visits(stop, mine)
        types = {vehicle.get("name", ""): vehicle for vehicle in self.vehicles}
        used = Counter(kind for _, kind in {(route.vehicle, route.type) for route in routes})
        assert sum(used.values()) == len({route.vehicle for route in routes}), "a vehicle is of one type"
        assert all(count <= types[name].get("count", math.inf) for name, count in used.items()), "no surplus vehicle"
        cost = sum(self._checked_shift(types[mine[0].type], mine) for mine in shifts.values())
        assert total_cost == approx(cost, rel=1e-5, abs=1e-3)

    def _check_visits(self, stop, routes):
        days = sorted({route.day for route in routes})
        assert len(routes) == len(days) == self.visits[stop], "every visit once"
        assert len({route.vehicle for route in routes}) == 1, "one driver"
        if self.cycle:
            assert set(days) <= set(self.days[stop] or range(1, self.cycle + 1)), "on an allowed day"
            gaps = np.diff([*days, days[0] + self.cycle])
            assert self.days[stop] or np.ptp(gaps) <= 1, "spread over the cycle"

    def _checked_shift(self, vehicle, routes):
        trips, depot = [list(route.stops) for route in routes], routes[0].depot
        assert [route.trip for route in routes] == list(range(1, len(routes) + 1))
        assert {route.depot for route in routes} == {vehicle.get("depot", depot + 1) - 1}
        assert self.fits(vehicle, trips), "no overload and no missing skill"
        assert self.is_in_range(vehicle, depot, trips), "no more than max_km"
        leaves = routes[0].leaves
        returns = return_after(leaves, self.tasks(depot, trips), self.rest)
        assert returns == approx(routes[-1].returns, abs=1e-3), "no missed window"
        assert self.depot_hours[0] - SLACK_H <= leaves and returns <= self.depot_hours[1] + SLACK_H
        assert returns - leaves <= vehicle.get("shift", math.inf) + SLACK_H
        return self.cost(vehicle, depot, trips, returns - leaves)

    def brute_force(self):
        """The best of all plans for one day: the priorities of those left out, from the highest, and the cost."""
        everyone = range(len(self.xy))
        plans = {frozenset(): 0.0}
        for vehicle in self.vehicles:
            groups = (group for size in everyone for group in itertools.combinations(everyone, size + 1))
            shifts = {frozenset(group): self._cheapest_shift(vehicle, group) for group in groups}
            for _ in range(vehicle.get("count", len(everyone))):
                for (served, cost), (group, more) in itertools.product(list(plans.items()), shifts.items()):
                    if not served & group and cost + more < plans.get(served | group, math.inf):
                        plans[served | group] = cost + more
        return min((self.shortfall(set(everyone) - served), cost) for served, cost in plans.items())

    def shortfall(self, unserved):
        return sorted((self.priority[stop] for stop in unserved), reverse=True)

    def _cheapest_shift(self, vehicle, group):
        best = math.inf
        depots = [vehicle["depot"] - 1] if "depot" in vehicle else range(len(self.depots))
        cuts = [
            each
            for count in range(vehicle.get("trips", 1))
            for each in itertools.combinations(range(1, len(group)), count)
        ]
        for order, at, depot in itertools.product(itertools.permutations(group), cuts, depots):
            trips = [list(order[a:b]) for a, b in zip((0, *at), (*at, len(order)))]
            is_possible = self.fits(vehicle, trips) and self.is_in_range(vehicle, depot, trips)
            if is_possible and self.cost(vehicle, depot, trips, 0) < best:
                hours = least_hours(self.tasks(depot, trips), self.depot_hours, self.rest)
                if hours <= vehicle.get("shift", 1e9) + SLACK_H:
                    best = min(best, self.cost(vehicle, depot, trips, hours))
        return best
