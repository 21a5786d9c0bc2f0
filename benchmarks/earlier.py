"""The sample's plans, side by side with an earlier commit's. EARLIER names it, and REPEATS the number of runs."""

import os
import subprocess

from harness import ROOT, WORK, by_turns, command, header, row, sample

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


def main():
    commit, repeats = os.environ.get("EARLIER", RELEASE_1_0), int(os.environ.get("REPEATS", 7))
    earlier, straight = checked_out(commit), sample()
    roads = {**straight, "roads": straight["retailers"]}
    for code in (earlier, None):
        command("plan", code=code, **sample(200))  # Compiles the search, once for all.
    titles = "Before (s)", "Now (s)", "Ratio", "Cost before", "Cost now", "Change", "Peak memory now (MB)"
    header("Sample", *titles)
    for title, flags in (
        ("No numba, on roads", {**roads, "no_numba": True}),
        ("No numba, straight legs", {**straight, "no_numba": True}),
        ("numba, on roads", roads),
        ("numba, straight legs", straight),
    ):
        before, now = by_turns(repeats, {**flags, "code": earlier}, flags)
        times = f"{before['wall']:.1f}", f"{now['wall']:.1f}", f"{now['wall'] / before['wall']:.2f}"
        costs = f"{before['total_cost']:,.0f}", f"{now['total_cost']:,.0f}"
        row(title, *times, *costs, f"{now['total_cost'] / before['total_cost'] - 1:+.2%}", f"{now['megabytes']:,.0f}")
