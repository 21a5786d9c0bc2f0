"""Deliveries with pick-ups: public instances beside PyVRP, and a synthetic day beside PyVRP and VROOM."""

import csv
import math
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pyvrp
import vroom
from barrier_routes import solver
from harness import DATA, has_data, header, row
from instances import METRES, warm_up
from schedule_checker import Day
from scipy.spatial.distance import cdist
from synthetic_days import as_input

SECONDS, SHOPS, VANS = 20, 500, 30
# VROOM's exploration level, of 5.
LEVEL = 3
# Four regions, with legs as straight as the peers'.
IN_REGIONS = {"max_area": 0, "max_retailers": 160, "cross_to_save": 0}


def read(path):
    """An instance in LKH's format as a day. Its cost is in the instance's own unit."""
    lines = [line.split() for line in path.read_text().splitlines()]
    given = {words[0]: words[-1] for words in lines if words}
    count, at = int(given["DIMENSION"]), {words[0]: k + 1 for k, words in enumerate(lines) if words}
    xy, amounts = (
        np.array(lines[at[name] :][:count], float) for name in ("NODE_COORD_SECTION", "PICKUP_AND_DELIVERY_SECTION")
    )
    van = {"name": "Van", "capacity": int(given["CAPACITY"]), "fixed_cost": 0, "km_cost": 1000 / METRES}
    xy, (pickup, demand) = xy[:, 1:] * METRES, amounts[1:, -2:].T
    return Day(xy[1:], demand, xy[:1], [van], pickup=pickup, spread_cost=0)


def returns_day(seed):
    """Shops with empties and one window each; vans with their own hours, of which a third start at home, loaded.

    Every van ends at the depot, since neither peer can send one there only when it has pick-ups on board.
    """
    rng = np.random.default_rng(seed)
    vans = []
    for number in range(VANS):
        opens = int(rng.integers(6, 11))
        home = (
            {"start": tuple(rng.uniform(0, 12_000, 2).round().tolist()), "preloaded": True} if number % 3 == 0 else {}
        )
        vans.append(
            {"name": f"V{number}", "count": 1, "capacity": 300, "start_time": opens, "end_time": opens + 7, **home}
        )
    day = Day(rng.uniform(0, 12_000, (SHOPS, 2)), rng.integers(2, 20, SHOPS), [(6000, 6000)], vans, spread_cost=0)
    day.pickup, day.minutes = rng.integers(0, 22, SHOPS), rng.integers(4, 12, SHOPS)
    kinds = [(8, 12), (7, 10), (13, 16), (9, 16), (6, 18)]
    day.windows, day.depot_hours = [[kinds[k]] for k in rng.integers(0, len(kinds), SHOPS)], (6, 18)
    return day


def ours(day, **settings):
    plan = solver.plan(*as_input(day, **settings))
    day.check(plan.routes, plan.unserved, plan.total_cost)
    return math.inf if plan.unserved else plan.total_cost


def sites_of(day):
    """The depot and the homes, then the shops; and each van's start among them."""
    homes = [van["start"] for van in day.vehicles if "start" in van]
    starts = [1 + homes.index(van["start"]) if "start" in van else 0 for van in day.vehicles]
    return np.vstack([day.depots, *homes, day.xy]), starts


def cost_of(day, trips):
    """The checker's price of a peer's trips, each with its van."""
    if sorted(stop for _, trip in trips for stop in trip) != list(range(len(day.xy))):
        return math.inf
    return sum(day.cost(van, 0, [trip], 0) if day.fits(van, [trip]) else math.inf for van, trip in trips)


def by_pyvrp(day):
    """In decimetres and seconds. Its clock starts when the model is built."""
    (sites, starts), is_timed = sites_of(day), day.depot_hours[1] < math.inf
    metres, bases = cdist(sites, sites), len(sites) - len(day.xy)

    def window(opens, closes):
        return {"tw_early": 3600 * opens, "tw_late": 3600 * closes} if is_timed else {}

    clients = [
        pyvrp.Client(
            bases + k,
            [int(day.demand[k])],
            [int(day.pickup[k])],
            int(60 * day.minutes[k]),
            **window(*(day.windows[k] or [(0, 0)])[0]),
        )
        for k in range(len(day.xy))
    ]
    types = [
        pyvrp.VehicleType(
            van.get("count", len(day.xy)),
            [van["capacity"]],
            start,
            fixed_cost=round(van.get("fixed_cost", 100) / van.get("km_cost", 1.5) * 10_000),
            **window(van.get("start_time"), van.get("end_time")),
        )
        for van, start in zip(day.vehicles, starts)
    ]
    tables = [np.round(10 * metres).astype(np.int64)], [np.ceil(metres * 0.12 * is_timed).astype(np.int64)]
    places = [pyvrp.Location(*each) for each in sites.tolist()]
    data = pyvrp.ProblemData(places, clients, [pyvrp.Depot(k) for k in range(bases)], types, *tables)
    best = pyvrp.solve(data, pyvrp.stop.MaxRuntime(SECONDS), collect_stats=False).best
    trips = [
        (day.vehicles[each.vehicle_type()], [call.idx for call in each if call.is_client()]) for each in best.routes()
    ]
    return cost_of(day, trips) if best.is_feasible() else math.inf


def by_vroom(day):
    (sites, starts), problem = sites_of(day), vroom.Input()
    bases = len(sites) - len(day.xy)
    problem.set_durations_matrix("car", np.ceil(cdist(sites, sites) * 0.12).astype(np.uint32))
    for number, (van, start) in enumerate(zip(day.vehicles, starts)):
        hours, costs = (
            vroom.TimeWindow(3600 * van["start_time"], 3600 * van["end_time"]),
            vroom.VehicleCosts(fixed=10_000, per_hour=4500),
        )
        problem.add_vehicle(vroom.Vehicle(number, start, 0, capacity=[van["capacity"]], time_window=hours, costs=costs))
    for stop, ((opens, closes),) in enumerate(day.windows):
        amounts = {"delivery": [int(day.demand[stop])], "pickup": [int(day.pickup[stop])]}
        hours = [vroom.TimeWindow(3600 * opens, 3600 * closes)]
        problem.add_job(
            vroom.Job(stop, bases + stop, default_service=int(60 * day.minutes[stop]), time_windows=hours, **amounts)
        )
    steps = problem.solve(exploration_level=LEVEL, nb_threads=1).routes
    jobs = steps[steps["type"] == "job"].groupby("vehicle_id", observed=True)
    return cost_of(day, [(day.vehicles[van], (each["location_index"] - bases).tolist()) for van, each in jobs])


def timed(solve, *arguments, **settings):
    started = time.monotonic()
    return f"{solve(*arguments, **settings):,.1f}", f"{time.monotonic() - started:.0f}"


def on_instances(pool):
    header("Instance", "Our gap", "PyVRP's gap")
    gaps = []
    for known in csv.DictReader((DATA / "vrpspd/best.csv").read_text().splitlines()):
        day = read(DATA / f"vrpspd/{known['instance']}.vrpspd")
        runs = pool.submit(ours, day, time_limit=SECONDS), pool.submit(by_pyvrp, day)
        gaps.append([run.result() / float(known["best"]) - 1 for run in runs])
        row(known["instance"], *(f"{gap:.2%}" for gap in gaps[-1]))
    row("**Mean**", *(f"**{gap:.2%}**" for gap in np.mean(gaps, axis=0)))


def on_days(pool):
    header("Seed", "Ours", "Seconds", "With 20 s", "Seconds", "PyVRP", "Seconds", "VROOM", "Seconds")
    for seed in (1, 2, 3):
        day = returns_day(seed)
        runs = [pool.submit(timed, ours, day, **IN_REGIONS, **more) for more in ({}, {"time_limit": SECONDS})]
        runs += [pool.submit(timed, peer, day) for peer in (by_pyvrp, by_vroom)]
        row(seed, *(cell for run in runs for cell in run.result()))


def main():
    warm_up()
    with ProcessPoolExecutor(2) as pool:
        if has_data():
            on_instances(pool)
        on_days(pool)
