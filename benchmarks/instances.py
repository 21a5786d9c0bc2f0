"""With time windows and mixed fleets, on public instances, beside PyVRP: one core each, at the same moment."""

import math
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pyvrp
import vrplib
from barrier_routes import solver
from harness import DATA, has_data, header, row
from schedule_checker import Day
from synthetic_days import as_input, random_day

SECONDS = 30
# An instance's unit is 100 m, which takes 12 s at 30 km/h.
METRES, HOURS = 100, 1 / 300


def read(path):
    """The instance as a day. Its cost is in the instance's own unit."""
    given = vrplib.read_instance(path, compute_edge_weights=False)
    depots, count = len(given["depot"]), int(given["vehicles"])
    xy = given["node_coord"] * METRES
    columns = {
        "capacity": given["capacity"],
        "fixed_cost": given.get("vehicles_fixed_cost", 0) / 100,
        "km_cost": given.get("vehicles_unit_distance_cost", 100) / 100 * 1000 / METRES,
        "depot": given.get("vehicles_depot", 1),
        "shift": given.get("vehicles_max_duration", 1e6) * HOURS,
    }
    rows = Counter(zip(*(np.broadcast_to(column, count).tolist() for column in columns.values())))
    vehicles = [dict(zip(columns, values), name=f"T{k}", count=n) for k, (values, n) in enumerate(rows.items())]
    for vehicle in vehicles if "vehicles_max_duration" not in given else ():
        del vehicle["shift"]
    day = Day(xy[depots:], given["demand"][depots:], xy[:depots], vehicles, spread_cost=0)
    if "time_window" in given:
        windows = given["time_window"] * HOURS
        day.windows, day.depot_hours = [[tuple(each)] for each in windows[depots:]], tuple(windows[0])
        day.minutes = np.broadcast_to(given["service_time"], len(xy))[depots:] * HOURS * 60
    return day


def best_known(path):
    cost = vrplib.read_solution(path.with_suffix(".sol"))["cost"]
    return cost / 1000 if path.parent.name == "mdvrptw" else cost / 100_000 if cost > 1e8 else cost


def ours(path, seconds=SECONDS, **settings):
    day = read(path)
    plan = solver.plan(*as_input(day, time_limit=seconds, max_retailers=len(day.xy), **settings))
    day.check(plan.routes, plan.unserved, plan.total_cost)
    if plan.unserved:
        return math.inf
    if path.parent.name != "vrptw":
        return plan.total_cost
    # These instances cut each leg off at one decimal. Our times were exact, and so no shorter.
    legs = np.concatenate([day.km(route.depot, route.stops) for route in plan.routes]) * 1000 / METRES
    return np.floor(legs * 10 + 1e-9).sum() / 10


def theirs(path):
    """PyVRP reads the file itself, as its own benchmarks do. Its clock starts after that."""
    rounding, scale = {"vrptw": ("dimacs", 10), "hfvrp": ("exact", 100_000), "mdvrptw": ("exact", 1000)}[
        path.parent.name
    ]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        result = pyvrp.solve(pyvrp.read(path, rounding), pyvrp.stop.MaxRuntime(SECONDS), collect_stats=False)
    return result.cost() / scale


def warm_up():
    solver.plan(*as_input(random_day(1, 5), effort="quick"))


def main():
    if not has_data():
        return
    header("Instance", "Our gap", "PyVRP's gap")
    warm_up()
    with ProcessPoolExecutor(2) as pool:
        for folder in ("vrptw", "hfvrp", "mdvrptw"):
            gaps = []
            for path in sorted((DATA / folder).glob("*.vrp")):
                runs = pool.submit(ours, path), pool.submit(theirs, path)
                gaps.append([run.result() / best_known(path) - 1 for run in runs])
                row(path.stem, *(f"{gap:.2%}" for gap in gaps[-1]))
            row(f"**`{folder}`, mean**", *(f"**{gap:.2%}**" for gap in np.mean(gaps, axis=0)))
