"""The paper's Tables 1 to 3 in kind, and its Figure 4: single regions, on straight lines, one core a solver."""

from concurrent.futures import ProcessPoolExecutor

import checker
import numpy as np
from harness import PLAN, ROOT, command, header, row, sample, without
from matplotlib.figure import Figure
from solvers import legs, ours, timed, warm_up, with_hygese, with_pyvrp

CAPACITY = 5000
# Sized like four of the paper's regions: retailers, km², km from the depot, villages.
SYNTHETIC = ((1802, 17, 9, 0), (1415, 150, 25, 30), (1540, 400, 40, 45), (431, 6, 6, 0))
EFFORTS = ("quick", "normal", "thorough")
# Like for like with the peers, which cannot price spread.
KM_ALONE = "thorough, spread free"
METHODS = ("paper", *EFFORTS, KM_ALONE, "PyVRP", "hygese")


def synthetic_region(retailers, km2, away, villages):
    rng, side = np.random.default_rng(retailers), 1000 * km2**0.5
    xy = rng.random((retailers, 2)) * side
    if villages:
        clustered = rng.random(retailers) < 0.7
        xy[clustered] = xy[rng.integers(villages, size=clustered.sum())] + rng.normal(0, 350, (clustered.sum(), 2))
    demand = np.round(rng.gamma(4.0, 12.5, retailers)).clip(1)
    return np.vstack([[side / 2 - 1000 * away, side / 2], xy]), np.append(0, demand)


def sample_regions():
    flags = sample()
    command("divide", **without(flags, "depot"))
    depot = checker.read(flags["depot"], "depot", degrees=False)[0]["geometry"].coords[0]
    stops = checker.read(PLAN, "stops", degrees=False)
    for number in sorted({stop["region"] for stop in stops}):
        mine = [stop for stop in stops if stop["region"] == number]
        yield (
            np.array([depot, *(stop["geometry"].coords[0] for stop in mine)]),
            np.array([0, *(stop["demand"] for stop in mine)]),
        )


def compare(region):
    """By method: (travel, spread, vehicles, seconds), NaN without a feasible plan; and the routes."""
    xy, demand = region
    runs = {"paper": [timed(ours, xy, demand, CAPACITY, method="paper", seed=seed) for seed in range(5)]}
    runs |= {effort: [timed(ours, xy, demand, CAPACITY, effort=effort)] for effort in EFFORTS}
    runs[KM_ALONE] = [timed(ours, xy, demand, CAPACITY, effort="thorough", spread_cost=0)]
    seconds = runs[KM_ALONE][0][1]
    runs["PyVRP"] = [timed(with_pyvrp, xy, demand, CAPACITY, seconds, round(100 / 1.5 * 1000))]
    runs["hygese"] = [timed(with_hygese, xy, demand, CAPACITY, seconds)]

    def figures(routes, seconds):
        if routes is None:
            return np.nan, np.nan, np.nan, seconds
        travel, _, spread = checker.cost_of(legs(xy, routes).sum() / 1000, [xy[route] for route in routes])
        return travel, spread, len(routes), seconds

    table = {method: np.mean([figures(*run) for run in found], axis=0) for method, found in runs.items()}
    return table, {method: found[0][0] for method, found in runs.items()}


def report(title, tables):
    header(title, "Travel", "Spread", "Vehicles", "Total", "Seconds", "Travel + spread against `paper`")
    sums = {method: np.sum([table[method] for table in tables], axis=0) for method in METHODS}
    for method, (travel, spread, vehicles, seconds) in sums.items():
        change = (travel + spread) / sums["paper"][:2].sum() - 1
        costs = f"{travel:,.0f}", f"{spread:,.0f}", f"{vehicles:.4g}", f"{travel + spread + 100 * vehicles:,.0f}"
        row(method, *costs, f"{seconds:.1f}", f"{change:+.2%}")
    for method in ("thorough", KM_ALONE):
        more_km = [table[method][0] / table["PyVRP"][0] - 1 for table in tables]
        print(
            f"\nThe km of {method} against PyVRP's: {sums[method][0] / sums['PyVRP'][0] - 1:+.1%} in all, "
            f"{max(more_km):+.1%} at worst, and more in {sum(each > 0 for each in more_km)} of {len(tables)}."
        )


def draw(xy, routes, path):
    figure = Figure(figsize=(11, 5.9), layout="constrained")
    for axes, method, title in zip(
        figure.subplots(1, 2), ("PyVRP", "thorough"), ("Least km (PyVRP)", "Barrier Routes")
    ):
        for index, route in enumerate(routes[method]):
            axes.plot(*xy[route].T, ".-", color=f"C{index % 10}", linewidth=0.8, markersize=2.5)
        axes.set(title=title, aspect="equal", xticks=[], yticks=[])
    figure.savefig(path, dpi=100)


def main():
    synthetic, small = [synthetic_region(*shape) for shape in SYNTHETIC], synthetic_region(100, 4, 5, 0)
    # With the paper's capacity, a hundred retailers would be one route.
    small = small[0], 4 * small[1]
    with ProcessPoolExecutor(2, initializer=warm_up) as pool:
        first, *found = pool.map(compare, [small, *synthetic, *sample_regions()])
    tables = [table for table, _ in found]
    report("100 retailers", [first[0]])
    report("Four synthetic regions", tables[:4])
    report("The sample's regions", tables[4:])
    draw(synthetic[0][0], found[0][1], ROOT / "docs/images/two_kinds_of_route.png")
