"""What each effort saves on the whole sample, against the paper's method."""

from collections import defaultdict

import checker
import numpy as np
from harness import PLAN, command, header, row, sample


def main():
    flags = sample()
    demand = {shop["id"]: shop["demand"] for shop in checker.read(flags["retailers"], "retailers", degrees=False)}

    def planned(**more):
        summary = command("plan", **flags, **more)
        checker.check_plan(PLAN, demand, summary, 5000)
        regions = defaultdict(lambda: np.zeros(2))
        for route in checker.read(PLAN, "routes", degrees=False):
            regions[route["region"]] += (route["cost"], 1)
        return np.array([summary[name] for name in ("travel_cost", "spread_cost", "routes")]), regions

    papers = [planned(method="paper", seed=seed) for seed in range(5)]
    mean = np.mean([figures for figures, _ in papers], axis=0)
    header("Method", "Travel", "Spread", "Vehicles", "Travel + spread saved", "Regions worse than `paper`")
    row("`paper`, mean of five seeds", f"{mean[0]:,.0f}", f"{mean[1]:,.0f}", f"{mean[2]:.1f}", "", "")
    for effort in ("quick", "normal", "thorough"):
        (travel, spread, vehicles), regions = planned(effort=effort)
        worse = sum((figures > papers[0][1][region] + 1e-6).any() for region, figures in regions.items())
        saved = 1 - (travel + spread) / mean[:2].sum()
        row(f"`{effort}`", f"{travel:,.0f}", f"{spread:,.0f}", f"{vehicles:.0f}", f"{saved:.2%}", worse)
