"""From a fresh profile without numba to a compiled plan, in the real desktop. pip must reach its index."""

from shutil import rmtree

from harness import ROOT, WORK, header, row
from launch import in_desktop


def main():
    folder = WORK / "one_click"
    rmtree(folder, ignore_errors=True)
    found = in_desktop(f"{ROOT / 'benchmarks/one_click_scenario.py'}:measure", folder, timeout=1500)
    header("Step", "Seconds")
    for step, seconds in found:
        row(step, f"{seconds:.0f}")
