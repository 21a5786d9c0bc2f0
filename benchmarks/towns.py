"""What dividing costs on real towns: strict regions, crossing to save, suggested thresholds, and no regions at all."""

from statistics import median

from harness import DEPOTS, city, command, has_data, header, row, sample, without

WAYS = {"strict": {}, "crossing": {"cross_to_save": 25}, "suggested": {"suggest": True}}


def undivided(flags):
    return command("plan", **without(flags, "barriers", "crossings"), max_retailers=10**7)


def compare(title, flags, totals):
    plans = {way: command("plan", **flags, **more) for way, more in WAYS.items()}
    plans["undivided"] = undivided(flags)
    for way, plan in plans.items():
        counts = (f"{plan[name]:,.0f}" for name in ("regions", "served", "routes", "steps", "km", "spread_km"))
        above = plan["total_cost"] / plans["undivided"]["total_cost"] - 1
        row(
            title * (way == "strict"),
            way,
            *counts,
            f"{plan['total_cost']:,.0f}",
            f"{above:+.1%}",
            f"{plan['seconds']:.1f}",
        )
        totals.setdefault(way, []).append(plan)


def scaling():
    header("Sample on straight lines", "Strict (s)", "Crossing (s)", "Ratio", "Strict (MB)", "Crossing (MB)")
    for retailers, repeats in ((16_285, 3), (162_850, 1)):
        flags = sample(retailers)
        runs = [(command("plan", **flags), command("plan", **flags, cross_to_save=25)) for _ in range(repeats)]
        strict, crossing = (median(pair[k]["seconds"] for pair in runs) for k in (0, 1))
        memory = (f"{each['megabytes']:,.0f}" for each in runs[0])
        row(f"{retailers:,}", f"{strict:.1f}", f"{crossing:.1f}", f"{crossing / strict:.2f}", *memory)


def main():
    command("plan", **sample(200))  # Compiles the search, once for all.
    titles = "Regions", "Served", "Vehicles", "Steps", "km", "Spread (km)", "Cost", "Above undivided", "Seconds"
    header("Town", "Plan", *titles)
    if has_data():
        totals = {}
        for name in DEPOTS:
            compare(name.title(), city(name), totals)
        least = sum(plan["total_cost"] for plan in totals["undivided"])
        for way, plans in totals.items():
            names = "regions", "served", "routes", "steps", "km", "spread_km", "total_cost"
            sums = {name: sum(plan[name] for plan in plans) for name in (*names, "seconds")}
            above, figures = sums["total_cost"] / least - 1, (f"{sums[name]:,.0f}" for name in names)
            row("**All seven**" * (way == "strict"), way, *figures, f"**{above:+.1%}**", f"{sums['seconds']:.1f}")
        compare("Harbin's buildings", city("harbin", "buildings"), {})
    flags = sample()
    compare("Sample on roads", {**flags, "roads": flags["retailers"]}, {})
    compare("Sample, straight", flags, {})
    scaling()
