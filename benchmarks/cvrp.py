"""As a plain CVRP solver, beside PyVRP: one core each, at the same moment."""

from concurrent.futures import ProcessPoolExecutor

import numpy as np
import vrplib
from harness import DATA, has_data, header, row
from solvers import legs, ours, timed, warm_up, with_pyvrp


def gap(name, seconds, is_ours):
    instance = vrplib.read_instance(DATA / f"cvrp/{name}.vrp", compute_edge_weights=False)
    problem = instance["node_coord"].astype(float), instance["demand"], instance["capacity"]
    if is_ours:
        routes, taken = timed(ours, *problem, spread_cost=0, vehicle_cost=0, time_limit=seconds)
    else:
        routes, taken = timed(with_pyvrp, *problem, seconds)
    cost = np.nan if routes is None else np.floor(legs(problem[0], routes) + 0.5).sum()
    return cost / vrplib.read_solution(DATA / f"cvrp/{name}.sol")["cost"] - 1, taken


def main():
    if not has_data():
        return
    names = [path.stem for path in sorted((DATA / "cvrp").glob("*.vrp"), key=lambda path: path.stat().st_size)]
    header("Instance", "Our gap", "Our seconds", "PyVRP's gap", "PyVRP's seconds")
    with ProcessPoolExecutor(2, initializer=warm_up) as pool:
        for title, seconds, is_x in (("X", 10, True), ("Belgium", 60, False)):
            gaps = []
            for name in (name for name in names if name.startswith("X") == is_x):
                (mine, my_time), (theirs, their_time) = pool.map(gap, [name] * 2, [seconds] * 2, (True, False))
                gaps.append((mine, theirs))
                row(name, f"{mine:.2%}", f"{my_time:.1f}", f"{theirs:.2%}", f"{their_time:.1f}")
            mine, theirs = np.mean(gaps, axis=0)
            row(f"**{title}, mean**", f"**{mine:.2%}**", "", f"**{theirs:.2%}**", "")
