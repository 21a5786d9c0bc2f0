"""Runs the benchmarks and prints their tables in Markdown: python benchmarks/run.py [NAME ...]."""

import importlib
import sys
from pathlib import Path

TESTS = Path(__file__).resolve().parent.parent / "tests"
NAMES = (
    "towns",
    "speed",
    "earlier",
    "one_click",
    "live",
    "efforts",
    "regions",
    "cvrp",
    "tsp",
    "options",
    "law",
    "osrm",
    "road_time",
    "instances",
    "fleet",
    "week",
)


if __name__ == "__main__":
    sys.path += [str(TESTS), str(TESTS / "desktop")]
    if unknown := set(sys.argv[1:]) - set(NAMES):
        sys.exit(f"There is no benchmark {unknown.pop()}. There are: {', '.join(NAMES)}.")
    for name in sys.argv[1:] or NAMES:
        print(f"\n## {name}", flush=True)
        importlib.import_module(name).main()
