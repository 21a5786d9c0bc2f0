"""What planning on roads saves, and what even work and keeping routes cost."""

from collections import defaultdict

import checker
import numpy as np
from harness import PLAN, WORK, city, command, has_data, header, row, sample, without
from synthetic import changed_day


def roads(flags):
    cases = {"Sample": {**flags, "roads": flags["retailers"]}}
    cases |= {name.title(): city(name) for name in ("aachen", "copenhagen", "porto")} if has_data() else {}
    header("City", "Served on roads", "Straight plan, driven (km)", "Planned on roads (km)", "Saved")
    for title, given in cases.items():
        on_roads = command("plan", **given)
        # The crossings that the roads gave keep the regions alike.
        found = {"crossings": f"{PLAN}|layername=crossings_found", "retailers": f"{PLAN}|layername=stops"}
        command("plan", **{**without(given, "roads"), **found}, out=WORK / "straight.gpkg")
        order = {"retailers": f"{WORK / 'straight.gpkg'}|layername=stops", "route_field": "route", "seq_field": "seq"}
        driven = command("price", **{**given, **order})["km"]
        served = f"{on_roads['served']:,} of {on_roads['retailers']:,}"
        row(title, served, f"{driven:,.0f}", f"{on_roads['km']:,.0f}", f"{1 - on_roads['km'] / driven:.0%}")


def even(flags):
    header("`--even`", "Vehicles", "Total cost", "Widest range of stops in a region, of its mean")
    for title, more in (("not set", {}), ("stops", {"even": "stops"})):
        summary, sizes = command("plan", **flags, **more), defaultdict(list)
        for route in checker.read(PLAN, "routes", degrees=False):
            sizes[route["region"]].append(route["stops"])
        widest = max(np.ptp(each) / np.mean(each) for each in sizes.values())
        row(title, summary["routes"], f"{summary['total_cost']:,.0f}", f"{widest:.1%}")


def keep(flags):
    command("plan", **flags)
    _, unchanged = changed_day(PLAN, WORK / "tomorrow.csv")
    tomorrow = {**flags, "retailers": WORK / "tomorrow.csv"}
    fresh, kept = command("plan", **tomorrow), command("plan", **tomorrow, keep_field="van")
    stay = np.mean([stop["route"] == stop["van"] for stop in checker.read(PLAN, "stops") if stop["id"] in unchanged])
    header("After 5% of the retailers change", "Others on their old route", "Total cost against a fresh plan")
    row("`--keep-field`", f"{stay:.1%}", f"{kept['total_cost'] / fresh['total_cost'] - 1:+.1%}")


def main():
    flags = sample()
    for part in (roads, even, keep):
        part(flags)
