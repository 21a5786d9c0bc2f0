"""How fast the dock follows an edit and answers on a plan, in the real desktop. EARLIER names a commit to run first."""

import os
import subprocess
import sys
import tempfile

from earlier import checked_out
from harness import DATA, ROOT, city, has_data, header, row, sample
from launch import in_desktop


def main():
    if commit := os.environ.get("EARLIER"):
        as_it_was(commit)
    follow_changes()
    work_on_regions()
    work_on_a_plan()


def as_it_was(commit):
    """Runs that commit's own benchmark, which knows its dock."""
    folder = checked_out(commit)
    if DATA.is_dir() and not (folder / "shared").exists():
        (folder / "shared").symlink_to(DATA.parent)
    print(f"\nAt {commit}:", flush=True)
    environment = {**os.environ, "EARLIER": "", "PYTHONPATH": str(folder)}
    subprocess.run([sys.executable, folder / "barrier_routes/benchmarks/run.py", "live"], env=environment, check=True)
    print("\nNow:", flush=True)


def work_on_regions():
    header("Seconds: median, worst", "Counts follow the pointer", "Join", "Split")
    with tempfile.TemporaryDirectory() as folder:
        found = in_desktop(f"{ROOT / 'benchmarks/live_regions.py'}:measure", folder, path=str(sample()["retailers"]))
    for clock, title in enumerate(("Sample, no numba", "The same, in processor time")):
        row(title, *("{:.2f}, {:.2f}".format(*found[name][clock]) for name in ("counts", "join", "split")))


def work_on_a_plan():
    steps = {
        "select": "Select a route",
        "search": "A key in the search",
        "hover": "Cost in mid-drag",
        "drop": "Drop",
        "undo": "Undo",
    }
    header("Seconds: median, worst (median CPU)", *steps.values())
    for title, on_roads in (("Sample, no numba", False), ("Sample on roads, no numba", True)):
        with tempfile.TemporaryDirectory() as folder:
            found = in_desktop(
                f"{ROOT / 'benchmarks/plan_scenario.py'}:measure", folder, timeout=900, on_roads=on_roads
            )
        row(title, *("{:.2f}, {:.2f} ({:.2f})".format(*found[name]) for name in steps))


def follow_changes():
    cases = [("Sample, no numba", sample(), False), ("Sample, numba", sample(), True)]
    if has_data():
        cases.append(("Copenhagen's addresses, no numba", city("copenhagen", "addresses"), False))
    spans = "Threshold: median, worst", "Barrier edit: median, worst"
    header("Seconds", *spans, "New w̄ with ā = 5 km²", "Longest stall", "Cancel, worst")
    for title, flags, numba in cases:
        with tempfile.TemporaryDirectory() as folder:
            scenario = f"{ROOT / 'benchmarks/live_scenario.py'}:measure"
            found = in_desktop(scenario, folder, numba=numba, path=str(flags["retailers"]), on_roads="roads" in flags)
        spans = ("{:.2f}, {:.2f}".format(*found[name]) for name in ("threshold", "edit"))
        row(title, *spans, *(f"{found[name]:.2f}" for name in ("compound", "stall", "cancel")))
