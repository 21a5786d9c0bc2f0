"""The benchmarks' inputs, a measured run of the command, and tables."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT.parent / "shared" / "data"
WORK = ROOT / "out" / "benchmarks"
INPUTS = WORK / "inputs"
PLAN = WORK / "plan.gpkg"
DEPOTS = {"aachen": "6.09,50.775", "copenhagen": "12.57,55.675", "porto": "-8.615,41.153"}
DEPOTS |= {"harbin": "126.690,45.715", "oaxaca": "-96.745,17.085", "malta": "14.490,35.878", "bogota": "-74.120,4.668"}


def has_data():
    if not DATA.is_dir():
        print("\nSkipped in part: the public maps and instances are not in ../shared/data.")
    return DATA.is_dir()


def command(*words, out=PLAN, code=None, **flags):
    """The summary, with the whole process's `wall` and `cpu` seconds and peak `megabytes`.

    `code` is a folder that holds another version of the package.
    """
    for name, value in flags.items():
        words += (f"--{name.replace('_', '-')}", *(() if value is True else (value,)))
    program = [sys.executable, "-c", "from barrier_routes.cli.main import main; main()"]
    started = time.monotonic()
    words = [*program, *map(str, words), "--out", out, "--overwrite", "--json"]
    # An installed package keeps its bytecode, whatever this shell is set to.
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", **({"PYTHONPATH": str(code)} if code else {})}
    with subprocess.Popen(words, env=environment, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        text = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"failed: {words}")
    wall, cpu = time.monotonic() - started, usage.ru_utime + usage.ru_stime
    return {**json.loads(text), "wall": wall, "cpu": cpu, "megabytes": usage.ru_maxrss / 1024}


def by_turns(repeats, *cases):
    """For each case, the medians of its plans' figures. Taking turns evens out the machine's drift."""
    turns = [[command("plan", **flags) for flags in cases] for _ in range(repeats)]
    return [medians(runs) for runs in zip(*turns)]


def medians(runs):
    """The median of each number in the runs' summaries."""
    numbers = [name for name, value in runs[0].items() if isinstance(value, (int, float))]
    return {name: median(run[name] for run in runs) for name in numbers}


def made(name, *words, **flags):
    """The path of an input that the command makes, once in a run of the benchmarks."""
    path = INPUTS / f"{name}.gpkg"
    if not path.exists():
        command(*words, out=path, **flags)
    return path


def sample(retailers=16_285):
    """The flags that plan the synthetic city on straight lines."""
    path = made(f"sample_{retailers}", "sample", retailers=retailers)
    return {**dict.fromkeys(("retailers", "barriers", "crossings", "depot"), path), "capacity": 5000}


def sample_with(kind, **flags):
    """The flags that plan the synthetic city with its hours and fleet, or with its week."""
    path = made("_".join(["sample", kind, *map(str, flags.values())]), "sample", f"--{kind}", **flags)
    hours = {"window_field": "window", "service_field": "minutes", "needs_field": "needs", "priority_field": "priority"}
    week = {"days": 5, "visits_field": "visits", "days_field": "days"}
    layers = dict.fromkeys(("retailers", "barriers", "crossings", "depot", "vehicles"), path)
    return {**layers, **(hours if kind == "hours" else week)}


def city(name, retailers="shops"):
    """The flags that plan a public map on its roads."""
    (extract,) = (DATA / "osm").glob(f"{name}.osm.*")
    path = made(f"{name}_{retailers}", "osm", extract, retailers=retailers)
    return {**dict.fromkeys(("retailers", "barriers", "roads"), path), "depot": DEPOTS[name], "capacity": 60}


def town(name):
    """A public map's name, as the tables spell it."""
    return "Bogotá" if name == "bogota" else name.title()


def without(flags, *names):
    return {name: value for name, value in flags.items() if name not in names}


def header(*titles):
    print()
    row(*titles)
    row("---", *["---:"] * (len(titles) - 1))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
