"""Time and memory of whole commands."""

from statistics import median

from harness import DATA, WORK, city, command, has_data, header, row, sample, without
from jinan import write_jinan


def main():
    straight = sample()
    roads = {**straight, "roads": straight["retailers"]}
    command("plan", **sample(200))  # Compiles the search, once for all.
    cases = [
        ("Divide the sample", "divide", without(straight, "depot"), 3),
        ("Sample, `paper`, no numba", "plan", {**straight, "method": "paper", "no_numba": True}, 1),
        ("Sample, `quick`, no numba", "plan", {**straight, "no_numba": True}, 3),
        ("Sample, `thorough`", "plan", {**straight, "effort": "thorough"}, 1),
        ("Sample on roads, `normal`", "plan", roads, 3),
        ("Sample on roads, `quick`, no numba", "plan", {**roads, "no_numba": True}, 1),
        ("Sample, `normal`", "plan", straight, 3),
        ("162,850 retailers, `normal`", "plan", sample(162_850), 1),
    ]
    big = sample(50_000)
    cases.append(
        (
            "One region of 50,000 on roads, `normal`",
            "plan",
            {**without(big, "barriers", "crossings"), "roads": big["retailers"], "max_retailers": 50_000},
            1,
        )
    )
    if has_data():
        (WORK / "jinan.gpkg").unlink(missing_ok=True)
        jinan = dict.fromkeys(("retailers", "roads", "depot"), write_jinan(DATA, WORK / "jinan.gpkg"))
        addresses = without(city("copenhagen", "addresses"), "depot")
        cases += [
            ("Jinan on roads, `quick`, no numba", "plan", {**jinan, "capacity": 5000, "no_numba": True}, 1),
            ("Divide Copenhagen's addresses", "divide", addresses, 3),
        ]
    header("Job", "Reading to written (s)", "Whole process (s)", "Peak memory (MB)")
    for title, kind, flags, repeats in cases:
        runs = [command(kind, **flags) for _ in range(repeats)]
        seconds, wall, megabytes = (median(run[name] for run in runs) for name in ("seconds", "wall", "megabytes"))
        row(title, f"{seconds:.1f}", f"{wall:.1f}", f"{megabytes:,.0f}")
