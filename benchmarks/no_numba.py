"""The default plan with hours and a fleet without numba, beside the one with it and beside release 1.1's."""

import numpy as np
from earlier import RELEASE_1_1, checked_out
from harness import DATA, command, has_data, header, row, sample, sample_with
from instances import best_known, ours


def main() -> None:
    earlier = checked_out(RELEASE_1_1)
    for code in (earlier, None):
        command("plan", code=code, **sample(200), days=2)  # Compiles the search, once for all.
    titles = "Cost in 1.1", "With numba", "Change", "Without", "Gap", "Vehicles", "Unserved", "Seconds", "Ratio"
    header("Retailers, seed", *titles)
    for retailers in (2000, 16_000):
        for seed in (1, 2, 3):
            flags = sample_with("hours", retailers=retailers, seed=seed)
            old, fast, slow = (command("plan", **flags, **more) for more in ({"code": earlier}, {}, {"no_numba": True}))
            was, cost, dearer = (each["total_cost"] for each in (old, fast, slow))
            costs = (
                f"{was:,.0f}",
                f"{cost:,.0f}",
                f"{cost / was - 1:+.2%}",
                f"{dearer:,.0f}",
                f"{dearer / cost - 1:+.1%}",
            )
            counts = (f"{fast[name]}, {slow[name]}" for name in ("vehicles", "unserved"))
            times = f"{fast['wall']:.1f}, {slow['wall']:.1f}", f"{slow['wall'] / fast['wall']:.1f}"
            row(f"{retailers:,}, {seed}", *costs, *counts, *times)
    if has_data():
        header("Instances", "Gaps without numba", "Mean")
        for folder in ("vrptw", "hfvrp"):
            paths = sorted((DATA / folder).glob("*.vrp"))
            gaps = [ours(path, no_numba=True) / best_known(path) - 1 for path in paths]
            row(f"`{folder}`", ", ".join(f"{gap:.1%}" for gap in gaps), f"{np.mean(gaps):.1%}")
