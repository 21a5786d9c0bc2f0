"""The sample's plans, side by side with an earlier commit's. EARLIER names it, and REPEATS the number of runs."""

import os
import subprocess
from statistics import median

from harness import ROOT, WORK, command, header, row, sample

RELEASE_1_0 = "14e3fb5"


def checked_out(commit):
    """A folder that holds the package as it was at this commit."""
    full = subprocess.check_output(["git", "rev-parse", "--verify", f"{commit}^{{commit}}"], cwd=ROOT, text=True)
    folder = WORK / "earlier" / full.strip()
    if not (folder / "ready").exists():
        (folder / "barrier_routes").mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder / "barrier_routes"], input=archive, check=True)
        (folder / "ready").touch()
    return folder


def by_turns(repeats, *cases):
    """For each case the medians of its wall seconds, processor seconds and cost. Turns even out the machine's drift."""
    turns = [[command("plan", **flags) for flags in cases] for _ in range(repeats)]
    return [[median(run[name] for run in runs) for name in ("wall", "cpu", "total_cost")] for runs in zip(*turns)]


def main():
    commit, repeats = os.environ.get("EARLIER", RELEASE_1_0), int(os.environ.get("REPEATS", 3))
    earlier, straight = checked_out(commit), sample()
    roads = {**straight, "roads": straight["retailers"]}
    for code in (earlier, None):
        command("plan", code=code, **sample(200))  # Compiles the search, once for all.
    header(f"Sample: {commit} → now (ratio)", "Whole process (s)", "Processor (s)", "Total cost")
    for title, flags in (
        ("No numba, on roads", {**roads, "no_numba": True}),
        ("No numba, straight legs", {**straight, "no_numba": True}),
        ("numba, on roads", roads),
        ("numba, straight legs", straight),
    ):
        pairs = zip(*by_turns(repeats, {**flags, "code": earlier}, flags), (1, 1, 0))
        row(title, *(f"{was:,.{digits}f} → {now:,.{digits}f} ({now / was:.3f})" for was, now, digits in pairs))
    header("Retailers: 16,285 → 162,850 (ratio)", "Whole process (s)", "Processor (s)")
    usual, tenfold = by_turns(repeats, straight, sample(162_850))
    row(
        "numba, straight legs", *(f"{few:.1f} → {many:.1f} ({many / few:.1f})" for few, many in zip(usual[:2], tenfold))
    )
