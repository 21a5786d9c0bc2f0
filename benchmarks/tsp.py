"""Lin–Kernighan alone, on instances with proven optima."""

import csv

import numpy as np
import vrplib
from harness import DATA, has_data, header, row
from solvers import legs, ours


def main():
    if not has_data():
        return
    header("Instance", "Above the optimum")
    gaps = []
    with (DATA / "tsp/optima.csv").open() as file:
        for name, optimum in list(csv.reader(file))[1:]:
            xy = vrplib.read_instance(DATA / f"tsp/{name}.tsp", compute_edge_weights=False)["node_coord"].astype(float)
            tour = ours(xy, np.zeros(len(xy)), 1, method="paper")
            gaps.append(np.floor(legs(xy, tour) + 0.5).sum() / float(optimum) - 1)
            row(name, f"{gaps[-1]:.2%}")
    row("**Mean**", f"**{np.mean(gaps):.2%}**")
