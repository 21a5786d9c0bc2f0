"""The planner's decisions on regions and remarks on barriers, with one undo for them all."""

from __future__ import annotations

import time
import uuid
from collections.abc import Collection, Sequence
from typing import Any, Callable, NamedTuple

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ...gis.feature_set import FeatureSet
from ...gis.interop.memory import memory_layer
from ...gis.read.decisions import HeldDecision
from ...gis.read.table import distinct_names, folded
from ...solver.findings import Finding
from ...solver.language import later, tr
from ...solver.model.overrides import Decision
from ...solver.planning.review.review import Proposal
from ..state.result_layers import keep_in_project
from ..state.reviewed import Reviewed, basis_of
from ..workbench import Workbench

_WORDING = {
    "join": later("Join {regions}"),
    "open": later("Remove the closure of {regions}"),
    "split": later("Split {regions}"),
    "name": later("Name {regions} “{name}”"),
}


class _Step(NamedTuple):
    """One step of the history: the values that undo it. `given` is the id of the regions' layer, if it changed that."""

    title: str
    values: dict[str, list]
    given: str | None
    made: float = 0.0


class RegionEdits(QObject):
    """Makes the planner's changes to regions, grades and crossings, and takes them back."""

    changed = pyqtSignal()

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self.bench = workbench
        self.done: list[_Step] = []
        self.undone: list[_Step] = []
        self._state = workbench.state
        self._waiting: Callable[[Reviewed], None] | None = None
        workbench.updated.connect(self._follow_project)
        # Not at once: the workbench may yet start another job.
        self._soon = QTimer(self)
        self._soon.setSingleShot(True)
        self._soon.timeout.connect(self._go_on)
        workbench.background.changed.connect(lambda: self._soon.start(0))

    @property
    def given_layer(self) -> Any:
        return self.bench.form.choices.layer("regions")

    def catch_up(self) -> None:
        """Work the regions out if they are behind, or in a project just opened, which holds only their picture."""
        bench = self.bench
        if (bench.reviewed is None or bench.is_behind) and bench.state.regions and not bench.is_busy:
            bench.divide(afresh=False)

    def when_ready(self, act: Callable[[Reviewed], None]) -> None:
        """Act on the regions, as soon as those on the map are up to date."""
        if not self.bench.state.regions and not self.bench.is_busy:
            self.bench.said.emit(tr("Divide first, then click on a region or a line."), [])
        elif self.bench.background.kind not in ("", "divide"):
            self.bench.said.emit(tr("Wait for the work in hand, or cancel it."), [])
        else:
            self._waiting = act
            self.catch_up()
            self._go_on()

    def label(self, number: int) -> str:
        """A region's number and name."""
        name = next((each["name"] for each in self.bench.state.region_facts if each["region"] == number), None)
        return f"{number:02d} {name or ''}".strip()

    def join(self, numbers: Sequence[int], near: Sequence[float] | None = None, kind: str = "join") -> None:
        def act(reviewed: Reviewed) -> None:
            known = [number for number in numbers if number in reviewed.review.regions]
            pairs = [(known[0], other) for other in known[1:]]
            self._decide(reviewed, [(reviewed.review.join(*pair, near, kind), pair) for pair in pairs])

        self.when_ready(act)

    def split(self, reviewed: Reviewed, proposal: Proposal) -> None:
        self._decide(reviewed, [(reviewed.review.split(proposal), [proposal.region])])

    def name(self, reviewed: Reviewed, number: int, name: str) -> None:
        regions, name = reviewed.review.regions, " ".join(name.split())
        if name == regions[number].name:
            return
        if name and any(folded(each.name) == folded(name) for each in regions.values() if each.number != number):
            message = tr("Another region is called “{name}”. Choose another name, or join the two.", name=name)
            self.bench.failed.emit(Finding("name_taken", message))
            return
        replaced = [
            entry["held"]["key"]
            for entry in self.bench.state.decisions
            if entry["on"] == basis_of(self.given_layer)
            and entry["held"]["kind"] == "name"
            and entry["held"]["name"] in {name, regions[number].name} - {""}
        ]
        self._decide(reviewed, [(reviewed.review.name(number, name), [number])], replaced)

    def forget(self, keys: Collection[str]) -> None:
        self.change(tr("Forget decisions"), decisions=self._decisions_but(keys))

    def freeze(self) -> None:
        """Copy the regions into a layer of the project, and take them from there."""
        self.when_ready(lambda _: self._take_regions_from(self._frozen_layer(), tr("Freeze the regions")))

    def unfreeze(self) -> None:
        self._take_regions_from(None, tr("Unfreeze the regions"))

    def change(self, title: str, **values: list) -> None:
        """Give some of the project's remarks or decisions new values, as one step that can be undone."""
        self.done, self.undone = [*self.done, self._apply(_Step(title, values, None))], []
        self.changed.emit()

    def undo(self) -> None:
        self._move(self.done, self.undone)

    def redo(self) -> None:
        self._move(self.undone, self.done)

    def _move(self, source: list[_Step], target: list[_Step]) -> None:
        if source:
            target.append(self._apply(source.pop()))
            self.changed.emit()

    def _apply(self, step: _Step) -> _Step:
        """Put a step's values in place, and give the step that takes that back."""
        state, given = self.bench.state, None if step.given is None else basis_of(self.given_layer)
        back = _Step(step.title, {key: getattr(state, key) for key in step.values}, given, time.monotonic())
        for key, value in step.values.items():
            setattr(state, key, value)
        if step.given is not None:
            self.bench.form.choices.combos["regions"].setLayer(QgsProject.instance().mapLayer(step.given))
        QgsProject.instance().setDirty(True)
        self.bench.touch()
        return back

    def _decide(
        self, reviewed: Reviewed, made: list[tuple[Decision, Sequence[int]]], replaced: Collection[str] = ()
    ) -> None:
        entries = [
            {
                "held": HeldDecision.of(uuid.uuid4().hex, decision, reviewed.plane)._asdict(),
                "on": basis_of(self.given_layer),
                "regions": [f"{each:02d}" if decision.kind == "name" else self.label(each) for each in numbers],
            }
            for decision, numbers in made
        ]
        if entries:
            self.change("; ".join(map(in_words, entries)), decisions=[*self._decisions_but(replaced), *entries])

    def _decisions_but(self, keys: Collection[str]) -> list[dict[str, Any]]:
        return [entry for entry in self.bench.state.decisions if entry["held"]["key"] not in keys]

    def _take_regions_from(self, layer: Any, title: str) -> None:
        self.done, self.undone = [*self.done, self._apply(_Step(title, {}, basis_of(layer)))], []
        self.changed.emit()

    def _frozen_layer(self) -> Any:
        regions, project = self.bench.results.feature_sets["regions"], QgsProject.instance()
        rows = [(each["region"], each["name"]) for each in self.bench.state.region_facts]
        frozen = FeatureSet("", regions.shape, regions.crs, {"region": "int", "name": "text"}, rows, regions.geometries)
        (title,) = distinct_names([tr("Frozen regions")], [each.name() for each in project.mapLayers().values()])
        layer = memory_layer(frozen, title)
        keep_in_project(layer)
        # The results show the same polygons.
        project.layerTreeRoot().addLayer(project.addMapLayer(layer, False)).setItemVisibilityChecked(False)
        return layer

    def _follow_project(self) -> None:
        if self._state is not self.bench.state:
            self._state, self.done, self.undone, self._waiting = self.bench.state, [], [], None
        self.changed.emit()

    def _go_on(self) -> None:
        if self._waiting is not None and not self.bench.is_busy:
            act, self._waiting = self._waiting, None
            if self.bench.reviewed is not None and not self.bench.is_behind:
                act(self.bench.reviewed)


def in_words(entry: dict[str, Any]) -> str:
    """A stored decision, with its regions as they were called then."""
    regions = entry["regions"]
    both = regions[0] if len(regions) == 1 else tr("{one} and {other}", one=regions[0], other=regions[1])
    return tr(_WORDING[entry["held"]["kind"]], regions=both, name=entry["held"]["name"])
