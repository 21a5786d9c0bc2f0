"""A plan in one line."""

from __future__ import annotations

from ...gis.feature_set import FeatureSet
from ...gis.write.itinerary import problems
from ...solver.language import tr
from ..state.project_state import ProjectState


def headline(state: ProjectState, routes: FeatureSet) -> tuple[str, str]:
    """The plan's vehicles, km, hours, served retailers and cost; and the tone to say it in."""
    summary, records = state.summaries["now"], routes.records()
    hours = sum(record["hours"] for record in records)
    vehicles = summary.get("vehicles", summary["routes"])
    fleet = tr("1 vehicle") if vehicles == 1 else tr("{count:,} vehicles", count=vehicles)
    parts = [
        fleet
        if vehicles == len(records)
        else tr("{vehicles} on {routes:,} routes", vehicles=fleet, routes=len(records)),
        tr("{km:,.0f} km", km=summary["km"]),
        tr("{hours:,.1f} h driving", hours=hours) if _lacks_stop_times(state) else tr("{hours:,.1f} h", hours=hours),
        tr("{served:,} of {retailers:,} served", **summary),
        tr("cost {total_cost:,.0f}", **summary),
    ]
    line = " · ".join(part.replace(" ", "\N{NO-BREAK SPACE}") for part in parts)
    if state.outdated():
        return tr("Outdated: {figures}", figures=line), "warning"
    if broken := sum(bool(problems(record)) for record in records):
        return f"{line} · " + tr("⚠ routes that break a limit: {count}", count=broken), "error"
    return line, ""


def what_hours_leave_out(state: ProjectState) -> str:
    note = tr("The hours leave out unloading, as no “Time at a stop” is set.")
    return note if _lacks_stop_times(state) else ""


def _lacks_stop_times(state: ProjectState) -> bool:
    settings = state.record["settings"]
    return not any(settings.get(name) for name in ("service_min", "service_field", "park_min"))
