"""A week in a synthetic town of 2,500 retailers, beside days drawn by lot and the usual sector a day."""

import math
import time

import numpy as np
from barrier_routes import solver
from harness import header, row
from synthetic_days import as_input, weekly_town

DAYS = 5


def day_by_day(town, first_day):
    """Each day planned alone, with no regard for one driver a retailer. A second visit comes two days later."""
    plans = []
    for day in range(DAYS):
        since = (day - first_day) % DAYS
        is_due = (since == 0) | (np.array(town.visits) == DAYS) | ((np.array(town.visits) == 2) & (since == 2))
        city = solver.City(town.xy[is_due], town.demand[is_due], town.depots)
        plans.append(solver.plan(city, solver.Settings(capacity=5000)))
    return [plan.routes for plan in plans]


def sectors(town):
    """Five wedges round the town's middle with equal loads."""
    east, north = (town.xy - town.xy.mean(axis=0)).T
    order = np.argsort(np.arctan2(north, east))
    sector = np.empty(len(order), dtype=int)
    sector[order] = np.minimum(np.cumsum(town.demand[order]) * DAYS // town.demand.sum(), DAYS - 1)
    # A wedge's second visits then fall on the day of the wedge beside it.
    return sector * 2 % DAYS


def ours(town):
    plan = solver.plan(*as_input(town))
    town.check(plan.routes, plan.unserved, plan.total_cost)
    assert not plan.unserved
    return [[route for route in plan.routes if route.day == day + 1] for day in range(DAYS)]


def main():
    ours(weekly_town(0, 50))  # Compiles the search, once for all.
    header("Town", "Days chosen", "Fleet", "Routes", "Days' loads differ by", "km", "Cost", "Seconds")
    for seed in (1, 2):
        town = weekly_town(seed)
        need = math.ceil(town.demand @ town.visits / 5000 / DAYS)
        ways = {
            "By Barrier Routes": ours,
            "By lot": lambda town: day_by_day(town, np.random.default_rng(0).integers(0, DAYS, len(town.xy))),
            "A sector a day": lambda town: day_by_day(town, sectors(town)),
        }
        for name, way in ways.items():
            started = time.monotonic()
            days = way(town)
            routes, loads = [route for day in days for route in day], [sum(each.load for each in day) for day in days]
            km, cost = sum(route.km for route in routes), sum(route.cost for route in routes)
            figures = (
                max(map(len, days)),
                len(routes),
                f"{max(loads) / min(loads) - 1:.1%}",
                f"{km:,.0f}",
                f"{cost:,.0f}",
            )
            row(
                f"{seed}: the load fills {need} vans" * (way is ours),
                name,
                *figures,
                f"{time.monotonic() - started:.1f}",
            )
