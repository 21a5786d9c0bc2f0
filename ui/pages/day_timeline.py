"""The timeline of a plan: a row for each vehicle's day."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QVBoxLayout, QWidget

from ...gis.feature_set import FeatureSet
from ...gis.read.numbers import as_text
from ...gis.results.duties import day_name
from ...gis.results.route_words import amount, problems
from ...solver.language import later, tr
from ..state.shifts import Shift, Span, spans_of, times_away
from ..state.stop_index import StopIndex
from ..widgets.basic import row, tool_button
from ..widgets.timeline import Lane, Legend, Timeline

_KINDS = {
    "drive": later("Driving"),
    "wait": later("Waiting"),
    "serve": later("Serving"),
    "reload": later("Reloading"),
    "rest": later("Break"),
    "late": later("Late"),
}


class DayTimeline(QWidget):
    """The timeline with its legend. `shifts` are its rows."""

    # A route's name, and the place on it from 0 of the stop that was clicked, or None.
    picked = pyqtSignal(str, object)

    def __init__(self) -> None:
        super().__init__()
        self.shifts: Sequence[Shift] = ()
        self._stops: Any = None
        self.lanes = Timeline(self._describe)
        self.lanes.setObjectName("timeline")
        self.lanes.setAccessibleName(tr("Timeline"))
        self.lanes.picked.connect(self._pick)
        zooms = (
            tool_button(
                "timeline_in", "mActionZoomIn", tr("Stretch the hours (Ctrl+wheel)"), lambda: self.lanes.zoom(2)
            ),
            tool_button("timeline_out", "mActionZoomOut", tr("Shrink the hours"), lambda: self.lanes.zoom(0.5)),
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.lanes, 1)
        layout.addWidget(row(Legend({kind: tr(name) for kind, name in _KINDS.items()}), *zooms, stretched=[0]))

    def show_shifts(self, shifts: Sequence[Shift], stops: FeatureSet, settings: Mapping[str, Any]) -> None:
        self.shifts, self._stops = shifts, StopIndex(stops)
        self.lanes.has_clock = any(shift.routes[0].get("leaves") for shift in shifts)
        has_days, lanes = len({shift.day for shift in shifts}) > 1, []
        for shift in shifts:
            day = day_name(shift.day, settings.get("days") or 0, short=True)
            title = f"{shift.vehicle} {day}" if has_days else shift.vehicle
            trips = times_away(shift, settings)
            lanes.append(Lane(title, shift_tip(shift), trips[0][0], trips[-1][1], any(map(problems, shift.routes))))
        self.lanes.show_lanes(lanes, lambda lane: spans_of(shifts[lane], stops, settings))

    def light(self, routes: Collection[str], rows: Collection[int]) -> None:
        """Mark the vehicles of these routes, and these rows of the layer of stops."""
        lanes = [k for k, shift in enumerate(self.shifts) if any(each["route"] in routes for each in shift.routes)]
        self.lanes.light(lanes, lambda span: span.row in rows and span.kind != "wait")

    def _pick(self, lane: int, span: Span | None) -> None:
        if span is None or span.row is None:
            self.picked.emit(span.route if span else self.shifts[lane].routes[0]["route"], None)
        else:
            self.picked.emit(span.route, self._stops.by_route[span.route].index(span.row))

    def _describe(self, span: Span) -> str:
        title = tr("Route {route}", route=span.route) if span.kind == "drive" else tr(_KINDS[span.kind])
        lines = [f"{title} {self.lanes.time_text(span.start)}–{self.lanes.time_text(span.end)}"]
        for record in self._stops.records([] if span.row is None else [span.row]):
            stop = record["fields"]
            lines += [f"{span.route} #{stop['seq']}: {as_text(stop['id'])} {record['name']}", timing_words(stop)]
        return "\n".join(filter(None, lines))


def timing_words(stop: Mapping[str, Any]) -> str:
    """A stop's window, and how long the van waits for it or misses it by."""
    parts = [tr("Open {window}", window=stop["window"])] if stop.get("window") else []
    if stop.get("wait_min"):
        parts.append(tr("waits {minutes:,.0f} min", minutes=math.ceil(stop["wait_min"])))
    if stop.get("late_min"):
        parts.append(tr("{minutes:,.0f} min late", minutes=math.ceil(stop["late_min"])))
    return ", ".join(parts)


def shift_tip(shift: Shift) -> str:
    """The vehicle and its driver, and a line for each trip."""
    lines = [" · ".join(filter(None, [shift.vehicle, shift.routes[0].get("driver")]))]
    for route in shift.routes:
        parts = [
            route["route"],
            route.get("leaves") and f"{route['leaves']}–{route['returns']}",
            tr("Stops: {stops}", stops=route["stops"]),
            tr("Load: {load}", load=amount(route["load"])),
            problems(route) and f"⚠ {problems(route)}",
        ]
        lines.append(" · ".join(filter(None, parts)))
    return "\n".join(lines)
