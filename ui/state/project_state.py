"""All that the dock stores in a QGIS project, in a versioned format."""

from __future__ import annotations

import base64
import json
import zlib
from dataclasses import dataclass, field
from typing import Any

from qgis.core import QgsProject

from ...gis.feature_set import FeatureSet
from ...solver.dividing.regions.numbering import RegionSignature
from ...solver.findings import InputError
from ...solver.language import tr

FORMAT_VERSION = 2
_SCOPE = "BarrierRoutes"


@dataclass
class ProjectState:
    """All that the dock stores in a project: the form, the planner's edits and the last results.

    Layers are named by their ids, and retailers by their keys. Every value is plain JSON. A key that a project
    lacks takes its default, so an optional one can be added within a version.
    """

    # The form.
    layers: dict[str, Any] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    # The typed table of vehicles: its "columns" by name, and its "rows" of text.
    vehicles: dict[str, Any] = field(default_factory=dict)
    # The day and the vehicle that are looked at, as a `WeekView`.
    week_view: list = field(default_factory=list)
    # Remarks on the barriers: [x, y, grade] and [x, y], in one CRS.
    remarks_crs: str = ""
    grades: list[list] = field(default_factory=list)
    added_crossings: list[list] = field(default_factory=list)
    removed_crossings: list[list] = field(default_factory=list)
    # The regions now: [number, fingerprint, mark], and each one's landmarks, by fingerprint.
    regions: list[list] = field(default_factory=list)
    landmarks: dict[str, Any] = field(default_factory=dict)
    # The plan: each route's retailers and its region's mark at the time; by mark, [vehicles, fill, cost].
    routes: dict[str, list[str]] = field(default_factory=dict)
    route_marks: dict[str, str] = field(default_factory=dict)
    region_figures: dict[str, list] = field(default_factory=dict)
    locked: list[str] = field(default_factory=list)
    edited: list[str] = field(default_factory=list)
    record: dict[str, Any] = field(default_factory=dict)
    # The summaries of: now, before, today.
    summaries: dict[str, dict] = field(default_factory=dict)
    result_layers: dict[str, str] = field(default_factory=dict)
    # The warnings that still hold, by what gave them, each as [code, message, subject, remedies].
    warnings: dict[str, list[list]] = field(default_factory=dict)
    # Yesterday's plan, how today's retailers differ (both as `earlier_day.py` makes them), and whether to keep to it.
    earlier_day: dict[str, Any] = field(default_factory=dict)
    day_changes: dict[str, Any] = field(default_factory=dict)
    keeps_drivers: bool = False
    # Decisions on regions, in order, each with a `HeldDecision` as "held", the id of the layer of regions that it
    # was made "on", and its "regions" as they were called; by key, why one does not apply.
    decisions: list[dict[str, Any]] = field(default_factory=list)
    lapses: dict[str, str] = field(default_factory=dict)
    # The borders, dearest first: [region, region, barrier, vehicles saved].
    dearest: list[list] = field(default_factory=list)
    # The summaries of a plan on the "given" regions and of one on "ours", until an input changes.
    region_prices: dict[str, dict] = field(default_factory=dict)

    def signatures(self) -> list[RegionSignature]:
        return [RegionSignature(number, key, self.landmarks.get(key, ())) for number, key, _ in self.regions]

    def outdated(self) -> list[str]:
        marks = {mark for _, _, mark in self.regions}
        return [name for name, mark in self.route_marks.items() if not marks.issuperset(mark.split("+"))]


def store(project: QgsProject, state: ProjectState, feature_sets: dict[str, FeatureSet]) -> None:
    """Write the state into the project, with our memory layers by id, whose features QGIS would not save."""
    contents = {
        key: {**vars(feature_set), "geometries": [each and each.hex() for each in feature_set.geometries]}
        for key, feature_set in feature_sets.items()
    }
    text = json.dumps({"document": vars(state), "sheets": contents})
    project.writeEntry(_SCOPE, "version", FORMAT_VERSION)
    project.writeEntry(_SCOPE, "state", base64.b64encode(zlib.compress(text.encode(), 1)).decode())


def restore(project: QgsProject) -> tuple[ProjectState, dict[str, FeatureSet]]:
    version, is_stored = project.readNumEntry(_SCOPE, "version")
    if not is_stored:
        return ProjectState(), {}
    if version > FORMAT_VERSION:
        message = tr(
            "This project was saved by a newer Barrier Routes. Upgrade to open its plan, which is kept as it is."
        )
        raise InputError("newer_format", message)
    try:
        state = json.loads(zlib.decompress(base64.b64decode(project.readEntry(_SCOPE, "state")[0])))
        feature_sets = {
            key: FeatureSet(
                **{**feature_set, "geometries": [each and bytes.fromhex(each) for each in feature_set["geometries"]]}
            )
            for key, feature_set in state["sheets"].items()
        }
        document = _from_version_1(state["document"]) if version == 1 else state["document"]
        return ProjectState(**document), feature_sets
    except (ValueError, TypeError, KeyError, zlib.error):
        raise InputError(
            "damaged_project", tr("The plan stored in this project is damaged. Open an earlier copy.")
        ) from None


def _from_version_1(document: dict[str, Any]) -> dict[str, Any]:
    """The document in version 2. Version 1 held a plan's warnings only in its summary."""
    found = document["record"].get("summary", {}).get("warnings", ())
    return {**document, "warnings": {"plan": [[each["code"], each["message"], "", []] for each in found]}}
