"""An outcome made ready on the worker thread, so that the main thread has only to put it on the map."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from ..gis.memory import features_of
from ..gis.run import Outcome
from ..gis.sheet import Sheet
from ..solver.divide.numbering import trace
from ..solver.findings import Finding
from .document import Document

_PLANNED = ("vehicles", "fill", "cost")


@dataclass(frozen=True, eq=False)
class Delivery:
    """Its fields are those of the `Document`. `routes` is None for a division."""

    filled: list[tuple[Sheet, list]]
    regions: list[list]
    landmarks: dict[str, Any]
    routes: dict[str, list[str]] | None
    route_marks: dict[str, str]
    region_figures: dict[str, list]
    record: dict[str, Any]
    warnings: list[Finding]
    reused: int

    @classmethod
    def of(cls, outcome: Outcome, document: Document) -> Delivery:
        city, plan, marks = outcome.inputs.city, outcome.plan, outcome.planner.region_marks()
        count = len(city.retailers)
        traces = [trace(each.number, city.retailers[each.retailers], count) for each in outcome.division.regions]
        sheets, figures = list(outcome.sheets if plan else outcome.division_sheets), document.region_figures
        if plan is None:
            # A region that is as it was planned keeps its plan's figures.
            records = [
                {**each, **dict(zip(_PLANNED, figures.get(marks[each["region"]], ())))} for each in sheets[0].records()
            ]
            sheets[0] = replace(sheets[0], rows=[list(record.values()) for record in records])
        else:
            figures = {marks[each["region"]]: [each[name] for name in _PLANNED] for each in sheets[0].records()}
        keys = outcome.inputs.retailers.keys if plan else []
        return cls(
            [(sheet, features_of(sheet)) for sheet in sheets],
            [[each.number, each.fingerprint, marks[each.number]] for each in traces],
            {each.fingerprint: each.landmarks for each in traces},
            None
            if plan is None
            else {route.name: [keys[stop] for stop in route.stops.tolist()] for route in plan.routes},
            {
                route.name: marks.get(route.region, next(iter(marks.values())))
                for route in (plan.routes if plan else ())
            },
            figures,
            outcome.record(),
            outcome.warnings,
            int(str(outcome.planner.notes.get("regions_reused", 0))),
        )
