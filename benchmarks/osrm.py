"""Our hours against OSRM's, on round trips from the depot to shops, between the same kerbs.

OSRM's programs and its car profile come from the wheel osrm-bindings, which is unpacked and not installed.
"""

import contextlib
import gzip
import json
import socket
import subprocess
import sys
import time
import urllib.request
import zipfile

import checker
import numpy as np
from harness import DATA, DEPOTS, PLAN, WORK, city, command, has_data, header, row, town

HOME = WORK / "osrm"
SHOPS = 60


def program(name):
    if not HOME.is_dir():
        wheel = ["--no-deps", "--only-binary", ":all:", "--python-version", "3.12", "osrm-bindings==26.10.0"]
        subprocess.run([sys.executable, "-m", "pip", "download", "--quiet", "--dest", HOME, *wheel], check=True)
        with zipfile.ZipFile(next(HOME.glob("*.whl"))) as archive:
            archive.extractall(HOME)
    path = next(path for path in HOME.rglob(name) if path.is_file())
    path.chmod(0o755)
    return path


@contextlib.contextmanager
def server(name):
    """The address of an OSRM of our own, on this machine, for one town."""
    graph, (extract,) = HOME / name / "town.osrm", (DATA / "osm").glob(f"{name}.osm.*")
    extractor, quiet = program("osrm-extract"), {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    if not graph.with_suffix(".osrm.hsgr").exists():
        graph.parent.mkdir(exist_ok=True)
        is_packed, data = extract.suffix == ".gz", extract.read_bytes()
        copy = graph.with_name("town.osm" if is_packed else "town.osm.pbf")
        copy.write_bytes(gzip.decompress(data) if is_packed else data)
        subprocess.run([extractor, "-t", "1", "-p", program("car.lua"), copy], check=True, **quiet)
        subprocess.run([program("osrm-contract"), "-t", "1", graph], check=True, **quiet)
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    words = [program("osrm-routed"), "-t", "1", "--ip", "127.0.0.1", "--port", str(port), graph]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as process:
        try:
            next(line for line in process.stdout if "running and waiting" in line)
            time.sleep(0.2)
            yield f"http://127.0.0.1:{port}"
        finally:
            process.terminate()


def osrm_hours(address, *places):
    path = ";".join(f"{lon:.7f},{lat:.7f}" for lon, lat in places)
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(f"{address}/route/v1/driving/{path}?overview=false&continue_straight=false") as answer:
        return json.load(answer)["routes"][0]["duration"] / 3600


def ratios(name, seed=0):
    """Our hours over OSRM's for each trip, by the flags that we were given."""
    flags, path, found = city(name), WORK / "osrm_shops.csv", {}
    places = np.array([shop["geometry"].coords[0] for shop in checker.read(flags["retailers"], "retailers")])
    chosen = np.random.default_rng(seed).permutation(places)[:SHOPS]
    np.savetxt(path, chosen, fmt="%.7f", delimiter=",", header="lon,lat", comments="")
    flags |= {"retailers": path, "capacity": 1, "method": "paper", "drive_on": "left" if name == "malta" else "right"}
    with server(name) as address:
        for title, more in (("flat, shortest", {}), ("road, fastest", {"speeds": "road", "ways": "fastest"})):
            command("plan", **flags, **more, no_numba=True)
            found[title] = []
            for route in checker.read(PLAN, "routes"):
                line = route["geometry"]
                kerb = line.interpolate(route["first_at"], normalized=True).coords[0]
                found[title].append(
                    route["hours"] / max(osrm_hours(address, line.coords[0], kerb, line.coords[0]), 1e-9)
                )
    return found


def main():
    if has_data():
        titles = "Within 0.85 to 1.25: flat, shortest", "Road, fastest", "Its lowest tenth", "Median", "Highest tenth"
        header("Town", *titles)
        for name in DEPOTS:
            flat, road = ratios(name).values()
            shares = (f"{np.mean([0.85 <= value <= 1.25 for value in values]):.0%}" for values in (flat, road))
            row(town(name), *shares, *(f"{value:.2f}" for value in np.percentile(road, (10, 50, 90))))
