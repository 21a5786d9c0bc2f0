"""The rows and columns of the table of routes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...gis.results.duties import turn_of
from ...gis.results.route_words import problems
from ...solver.language import later, tr
from ..state.project_state import ProjectState
from ..state.result_layers import ResultLayers

# Each is (field, heading, format). A column shows when some route has a value in its field.
_COLUMNS = (
    ("route", later("Route"), ""),
    ("day", later("Day"), "d"),
    ("vehicle", later("Vehicle"), ""),
    ("trip", later("Trip"), "d"),
    ("stops", later("Stops"), ",d"),
    ("load", later("Load"), ",.8g"),
    ("km", later("km"), ",.1f"),
    ("hours", later("h"), ".1f"),
    ("leaves", later("Leaves"), ">"),
    ("returns", later("Returns"), ">"),
    ("cost", later("Cost"), ",.0f"),
    ("state", later("State"), ""),
)
_GREY = "#9a9a9a"


def route_columns(records: Sequence[dict[str, Any]]) -> list[tuple[str, str, str]]:
    def is_shown(field: str) -> bool:
        if field == "trip":
            return any((record.get("trip") or 0) > 1 for record in records)
        return field in ("route", "state") or any(record.get(field) not in (None, "") for record in records)

    return [(field, tr(heading), form) for field, heading, form in _COLUMNS if is_shown(field)]


def route_records(results: ResultLayers, state: ProjectState) -> list[dict[str, Any]]:
    """The routes in sight, each with its state in words."""
    feature_set = results.in_sight("routes")
    records = feature_set.records() if feature_set else []
    locked, outdated = ((), ()) if results.shows_earlier else (state.locked, set(state.outdated()))
    for record in records:
        name, broken = record["route"], problems(record)
        states = [
            tr("locked") if name in locked else "",
            broken and f"⚠ {broken}",
            tr("no known crossing") if "no_crossing" in record["problems"].split() else "",
            tr("outdated") if name in outdated else "",
            tr("◆ steps: {count}", count=record["steps"]) if record.get("steps") else "",
        ]
        record["state"] = record["tip"] = ", ".join(filter(None, states))
        record["is_locked"] = name in locked
        record["tone"] = "error" if broken else ""
        if name in outdated:
            record["colour"] = _GREY
    return sorted(records, key=lambda record: (*turn_of(record), record["route"]))
