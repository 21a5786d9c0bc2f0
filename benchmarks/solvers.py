"""Each solver behind one signature. Row 0 of `xy` and `demand` is the depot; a route lists its stops' rows."""

import contextlib
import os
import time
import warnings

import hygese
import numpy as np
import pyvrp
from barrier_routes import solver
from scipy.spatial.distance import cdist


def ours(xy, demand, capacity, **settings):
    city = solver.City(xy[1:], demand[1:], xy[:1])
    plan = solver.plan(city, solver.Settings(capacity=capacity, max_retailers=len(xy), **settings))
    return [route.stops + 1 for route in plan.routes]


def warm_up():
    ours(np.arange(8.0).reshape(4, 2), np.ones(4), 2, effort="quick")


def with_pyvrp(xy, demand, capacity, seconds, vehicle_metres=0):
    """None if it finds no feasible plan. Its time begins once its table is built."""
    metres = np.round(cdist(xy, xy)).astype(np.int64)
    data = pyvrp.ProblemData(
        [pyvrp.Location(x, y) for x, y in xy],
        [pyvrp.Client(k, delivery=[int(demand[k])]) for k in range(1, len(xy))],
        [pyvrp.Depot(0)],
        [pyvrp.VehicleType(2 * int(demand.sum() // capacity) + 5, [int(capacity)], fixed_cost=vehicle_metres)],
        [metres],
        [np.zeros_like(metres)],
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        best = pyvrp.solve(data, pyvrp.stop.MaxRuntime(seconds), collect_stats=False).best
    if not best.is_feasible():
        return None
    return [np.array([visit.idx + 1 for visit in route if visit.is_client()]) for route in best.routes()]


def with_hygese(xy, demand, capacity, seconds):
    """It knows no price of a vehicle, and finishes a generation however long that takes."""
    x, y = (xy - xy.min(axis=0)).T.copy()
    data = {"x_coordinates": x, "y_coordinates": y, "demands": demand.astype(float), "vehicle_capacity": capacity}
    with open(os.devnull, "w") as quiet, contextlib.redirect_stdout(quiet):
        routes = hygese.Solver(hygese.AlgorithmParameters(timeLimit=seconds), verbose=False).solve_cvrp(data).routes
    return [np.array(route) for route in routes] or None


def timed(solve, xy, demand, capacity, *more, **settings):
    """The routes, checked, and the seconds that they took."""
    started = time.monotonic()
    routes = solve(xy, demand, capacity, *more, **settings)
    seconds = time.monotonic() - started
    if routes is not None:
        assert sorted(np.concatenate(routes)) == list(range(1, len(xy))), "each retailer once"
        assert all(demand[route].sum() <= capacity for route in routes), "no load above Q"
    return routes, seconds


def legs(xy, routes):
    return np.concatenate([np.linalg.norm(np.diff(xy[[0, *route, 0]], axis=0), axis=1) for route in routes])
