"""The rows and columns of the table of routes."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

from ...gis.results.duties import turn_of
from ...solver.language import later, tr
from ..state.plan_record import PlanRecord, RouteRecord

# Each is (field, heading, format). A column shows when some route has a value in its field.
_COLUMNS = (
    ("title", later("Route"), ""),
    ("stops", later("Stops"), ",d"),
    ("load", later("Load"), ",.8g"),
    ("km", later("km"), ",.1f"),
    ("hours", later("h"), ".1f"),
    ("leaves", later("Leaves"), ">"),
    ("returns", later("Returns"), ">"),
    ("cost", later("Cost"), ",.0f"),
    ("route", later("Id"), ""),
    ("state", later("State"), ""),
)
_GREY = "#9a9a9a"


def route_columns(records: Sequence[dict[str, Any]]) -> list[tuple[str, str, str]]:
    def is_shown(field: str) -> bool:
        if field == "route":
            return any(record["route"] != record["title"] for record in records)
        return field in ("title", "state") or any(record.get(field) not in (None, "") for record in records)

    return [(field, tr(heading), form) for field, heading, form in _COLUMNS if is_shown(field)]


def route_rows(plan: PlanRecord, locked: Collection[str], outdated: Collection[str]) -> list[dict[str, Any]]:
    """A row for each of a plan's routes, in the order in which they are handed out."""
    rows = [_row(route, plan, name in locked, name in outdated) for name, route in plan.routes.items()]
    rows.sort(key=lambda row: (*turn_of(row), row["route"]))
    return [{**row, "title_order": place} for place, row in enumerate(rows)]


def _row(route: RouteRecord, plan: PlanRecord, is_locked: bool, is_outdated: bool) -> dict[str, Any]:
    pinned = sum(key in plan.pinned for key in route.stops) if plan.pinned else 0
    states = [
        tr("locked") if is_locked else "",
        tr("pinned: {count}", count=pinned) if pinned else "",
        route.faults and f"⚠ {route.faults}",
        tr("no known crossing") if "no_crossing" in route.problems else "",
        tr("outdated") if is_outdated else "",
        tr("◆ steps: {count}", count=route.steps) if route.steps else "",
    ]
    return {
        **{field: getattr(route, field) for field in ("vehicle", "trip", "load", "km", "hours", "cost")},
        **dict.fromkeys(("state", "tip"), ", ".join(filter(None, states))),
        "route": route.name,
        "title": plan.title(route.name),
        "day": route.day or None,
        "stops": len(route.stops),
        "leaves": plan.clock(route.leaves),
        "returns": plan.clock(route.returns),
        "is_locked": is_locked,
        "tone": "error" if route.faults else "",
        "colour": _GREY if is_outdated else route.colour,
    }
