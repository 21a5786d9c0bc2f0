"""How fast the dock follows an edit and answers on a plan, in the real desktop."""

import tempfile

from harness import ROOT, city, has_data, header, row, sample
from launch import in_desktop


def main():
    follow_changes()
    work_on_regions()
    work_on_a_plan()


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
