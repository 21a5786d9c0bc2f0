"""How fast the dock follows an edit, in the real desktop."""

import tempfile

from harness import ROOT, city, has_data, header, row, sample
from launch import in_desktop


def main():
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
