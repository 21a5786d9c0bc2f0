"""Breaches of the road's law in real towns, by a checker that reads the source files; and what walking saves."""

import checker
import numpy as np
from harness import DATA, DEPOTS, PLAN, WORK, city, command, has_data, header, row, town
from law_checker import BREACHES, Law, count_breaches

WAYS = {"shortest": {}, "fastest, walk 60": {"speeds": "road", "ways": "fastest", "walk": 60}}
CENTRES = {"porto": (-8.611, 41.146), "aachen": (6.084, 50.776)}
CENTRE_M = 700


def breaches():
    header("Town", "Ways", "Served", "km", "Breaches")
    for name in DEPOTS:
        flags, law = city(name), Law(*(DATA / "osm").glob(f"{name}.osm.*"))
        for title, more in WAYS.items():
            plan = command("plan", **flags, **more, drive_on="left" if name == "malta" else "right", effort="quick")
            counts = count_breaches(law, [route["geometry"].coords for route in checker.read(PLAN, "routes")])
            found = ", ".join(f"{kind}: {counts[kind]}" for kind in BREACHES if counts[kind])
            served = f"{plan['served']:,} of {plan['retailers']:,}"
            row(town(name) * (not more), title, served, f"{plan['km']:,.0f}", found or "none")


def old_centre(name):
    """The flags that plan the shops in a town's old centre."""
    flags, (lon, lat), path = city(name), CENTRES[name], WORK / f"{name}_centre.csv"
    places = np.array([shop["geometry"].coords[0] for shop in checker.read(flags["retailers"], "retailers")])
    metres = np.linalg.norm((places - (lon, lat)) * (np.cos(np.radians(lat)), 1), axis=1) * 111_320
    np.savetxt(path, places[metres < CENTRE_M], fmt="%.7f", delimiter=",", header="lon,lat", comments="")
    return {**flags, "retailers": path}


def walking():
    header("Old centre", "Walk (m)", "Served", "km", "Saved", "Mean walk (m)")
    for name in CENTRES:
        flags, driven = old_centre(name), None
        for walk in (0, 60):
            plan = command("plan", **flags, walk=walk)
            driven = driven or plan["km"]
            mean = np.mean([stop["walk_m"] for stop in checker.read(PLAN, "stops")])
            row(
                name.title(), walk, plan["served"], f"{plan['km']:.1f}", f"{1 - plan['km'] / driven:.1%}", f"{mean:.0f}"
            )


def main():
    if has_data():
        breaches()
        walking()
