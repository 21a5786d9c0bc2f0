"""What the road's law and road speeds cost in time and memory, side by side with the last commit without them."""

import os
import resource
import subprocess
from statistics import median
from unittest import mock

from harness import DATA, ROOT, WORK, command, has_data, header, row, sample
from jinan import write_jinan

BEFORE = os.environ.get("BEFORE", "d9d2f59")
REPEATS = int(os.environ.get("REPEATS", 3))


def earlier_checkout():
    """A folder to put first on Python's path."""
    package = WORK / BEFORE / "barrier_routes"
    if not package.is_dir():
        archive = subprocess.check_output(["git", "archive", BEFORE], cwd=ROOT)
        package.mkdir(parents=True)
        subprocess.run(["tar", "-x", "-C", package], input=archive, check=True)
    return package.parent


def measured(folder, flags):
    """The plan's summary, with the `cpu` seconds of its whole process."""
    started = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    with mock.patch.dict(os.environ, {"PYTHONPATH": str(folder)}):
        summary = command("plan", **flags)
    return {**summary, "cpu": sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - started}


def main():
    now, before = ROOT / ".dev", earlier_checkout()
    for folder in (before, now):
        measured(folder, sample(200))  # Compiles the search, once for all.
    cities = {"Sample": sample()}
    cities["Sample"]["roads"] = cities["Sample"]["retailers"]
    if has_data():
        (WORK / "jinan.gpkg").unlink(missing_ok=True)
        path = write_jinan(DATA, WORK / "jinan.gpkg")
        cities["Jinan"] = {**dict.fromkeys(("retailers", "roads", "depot"), path), "capacity": 5000}
    ways = {"before": (before, {}), "lawful": (now, {}), "fastest": (now, {"speeds": "road", "ways": "fastest"})}
    header("City", "Search", "Ways", "km", "Wall (s)", "Ratio", "CPU (s)", "Ratio", "Peak memory (MB)")
    for search, more in (("numba", {}), ("plain", {"no_numba": True})):
        for city, flags in cities.items():
            runs = [[measured(folder, flags | more | own) for folder, own in ways.values()] for _ in range(REPEATS)]
            names = "km", "wall", "cpu", "megabytes"
            figures = [[median(run[name] for run in same) for name in names] for same in zip(*runs)]
            for way, (km, wall, cpu, megabytes) in zip(ways, figures):
                times = f"{wall:.1f}", f"{wall / figures[0][1]:.2f}", f"{cpu:.1f}", f"{cpu / figures[0][2]:.2f}"
                row(city, search, way, f"{km:,.0f}", *times, f"{megabytes:,.0f}")
