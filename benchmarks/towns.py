"""What dividing costs on real towns: strict regions, crossing to save, suggested thresholds, and no regions at all."""

from harness import DEPOTS, city, command, has_data, header, row, sample, town, without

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


def main():
    command("plan", **sample(200))  # Compiles the search, once for all.
    titles = "Regions", "Served", "Vehicles", "Steps", "km", "Spread (km)", "Cost", "Above undivided", "Seconds"
    header("Town", "Plan", *titles)
    if has_data():
        totals = {}
        for name in DEPOTS:
            compare(town(name), city(name), totals)
        least = sum(plan["total_cost"] for plan in totals["undivided"])
        for way, plans in totals.items():
            names = "regions", "served", "routes", "steps", "km", "spread_km", "total_cost"
            sums = {name: sum(plan[name] for plan in plans) for name in (*names, "seconds")}
            above, figures = sums["total_cost"] / least - 1, (f"{sums[name]:,.0f}" for name in names)
            row("**All seven**" * (way == "strict"), way, *figures, f"**{above:+.1%}**", f"{sums['seconds']:.1f}")
        compare("Harbin's buildings", city("harbin", "buildings"), {})
    compare("Sample, straight legs", sample(), {})
