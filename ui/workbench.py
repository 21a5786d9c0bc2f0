"""Keeps the results in step with the form and the layers."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from typing import Any, Callable

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ..gis.job import Job, checked_settings
from ..gis.read.source import layer_source
from ..gis.report import remarks
from ..gis.run import Outcome, Runner
from ..gis.styles import OUTDATED
from ..solver.findings import Finding, InputError
from ..solver.grade.overrides import Overrides
from ..solver.language import tr
from ..solver.progress import Progress
from .delivery import Delivery
from .document import Document
from .result_layers import ResultLayers
from .setup_page import SetupPage
from .tasks import Background
from .watcher import Watcher

# Long enough to gather the several signals of one edit.
_SETTLE_MS = 25


class Workbench(QObject):
    updated = pyqtSignal()
    planned = pyqtSignal()
    failed = pyqtSignal(object)
    # A line of news, and the warnings.
    said = pyqtSignal(str, list)

    def __init__(self, form: SetupPage, parent: QObject) -> None:
        super().__init__(parent)
        self.form, self.runner = form, Runner()
        self.document = Document()
        self.results = ResultLayers(self.document.result_layers, {})
        self.background, self._watcher = Background(self), Watcher(self)
        self._is_stale = False
        # How many changes there have been, and how many of them the results on the map know of.
        self._changes = self._changes_shown = 0
        self._settle = QTimer(self)
        self._settle.setSingleShot(True)
        self._settle.timeout.connect(self._catch_up)
        self.background.failed.connect(self.failed)
        self.background.changed.connect(self._resume)
        form.changed.connect(self._form_changed)
        self._watcher.edited.connect(self.touch)
        self._watcher.selected.connect(self._selection_changed)

    @property
    def is_busy(self) -> bool:
        return bool(self.background.kind) or self._settle.isActive()

    @property
    def is_behind(self) -> bool:
        """The job that was to follow a change was cancelled, or failed."""
        return self._changes_shown != self._changes

    def adopt(self, document: Document, results: ResultLayers) -> None:
        """Starts again from a project's stored state. The form has been set."""
        self.background.cancel()
        self._settle.stop()
        self.document, self.results, self.runner, self._is_stale = document, results, Runner(), False
        self._changes_shown = self._changes
        self._watcher.watch(self.form.choices.layers())
        self._show_state()
        self.planned.emit()
        self.said.emit("", [])

    def shut_down(self) -> None:
        self._settle.stop()
        self._watcher.watch([])
        self.background.shut_down()

    def touch(self) -> None:
        """Something has changed. Once there are regions, they follow."""
        self._changes += 1
        if self.document.regions or self.background.kind in ("divide", "plan"):
            self._is_stale = True
            self._settle.start(_SETTLE_MS)

    def job(self, afresh: bool = False) -> Job:
        choices, document = self.form.choices, self.document
        if afresh:
            self._watcher.forget()

        def source(layer: Any, subject: str, selected_only: bool = False) -> Any:
            try:
                return None if layer is None else layer_source(layer, selected_only, self._watcher.revision(layer))
            except InputError as error:
                raise InputError(error.code, error.message, subject) from None

        if choices.layer("retailers") is None:
            raise InputError("no_retailers", tr("Choose the retailers' layer."), "retailers")
        overrides = (
            tuple(map(tuple, each)) for each in (document.grades, document.added_crossings, document.removed_crossings)
        )
        return Job(
            source(choices.layer("retailers"), "retailers", choices.selected_only.isChecked()),
            [source(layer, "barriers") for layer in choices.barrier_layers()],
            **{name: source(choices.layer(name), name) for name in ("crossings", "roads", "area")},
            depot=choices.spot or source(choices.layer("depot"), "depot"),
            overrides=Overrides(*overrides),
            overrides_crs=document.remarks_crs,
            earlier_regions=document.traces(),
            locked={name: document.routes[name] for name in document.locked},
            **checked_settings(self.form.values()),
        )

    def divide(self, afresh: bool = True) -> None:
        runner = self.runner
        self._run(
            "divide", tr("Dividing"), lambda job, progress: runner.run("divide", job, progress), self._divided, afresh
        )

    def plan(self) -> None:
        runner = self.runner
        self._run("plan", tr("Planning"), lambda job, progress: runner.run("plan", job, progress), self._planned, True)

    def price_today(self) -> None:
        """Today's routes take the plan's place on the map, and can be edited like it."""
        runner = self.runner
        self._run(
            "price",
            tr("Pricing the routes"),
            lambda job, progress: runner.run("price", job, progress),
            self._priced,
            True,
        )

    def reprice(self, routes: dict[str, list[str]], changed: Collection[str], done: Callable[[Delivery], None]) -> None:
        runner, marks = self.runner, self.document.route_marks
        colours = {each["route"]: each["colour"] for each in self.results.sheets["routes"].records()}

        def finish(delivery: Delivery) -> None:
            # An edit by hand does not bring an outdated route up to date.
            self._take(
                replace(
                    delivery, route_marks={name: marks.get(name, mark) for name, mark in delivery.route_marks.items()}
                )
            )
            done(delivery)

        self._run(
            "edit",
            tr("Pricing the routes"),
            lambda job, progress: runner.reprice(job, routes, changed, colours, progress),
            finish,
        )

    def _run(
        self,
        kind: str,
        title: str,
        work: Callable[[Job, Progress], Outcome],
        done: Callable[[Delivery], None],
        afresh: bool = False,
    ) -> None:
        self._settle.stop()
        self._is_stale = False
        try:
            job = self.job(afresh)
        except InputError as error:
            self.background.cancel()
            self.failed.emit(Finding(error.code, error.message, error.subject))
            return
        document, changes = replace(self.document), self._changes

        def deliver(delivery: Delivery) -> None:
            self._changes_shown = changes
            done(delivery)

        self.background.start(kind, title, lambda progress: Delivery.of(work(job, progress), document), deliver)

    def _divided(self, delivery: Delivery) -> None:
        self._take(delivery)
        count, outdated = len(delivery.regions), len(self.document.outdated())
        news = tr("Regions: {count}.", count=count)
        if outdated:
            news += " " + tr("Outdated routes: {count}. Plan again to redo their regions.", count=outdated)
        self.said.emit(news, delivery.warnings)

    def _planned(self, delivery: Delivery) -> None:
        self._replace_plan(delivery)
        news = (
            tr("Regions that had not changed, and were kept: {count}.", count=delivery.reused)
            if delivery.reused
            else ""
        )
        self.said.emit(" ".join([news, *remarks(delivery.record["summary"])]).strip(), delivery.warnings)

    def _priced(self, delivery: Delivery) -> None:
        self.document.summaries["today"], self.document.locked = delivery.record["summary"], []
        self._replace_plan(delivery)
        self.said.emit(
            tr("These are today's routes. Plan routes, and see the saving under Compare."), delivery.warnings
        )

    def _replace_plan(self, delivery: Delivery) -> None:
        if "now" in self.document.summaries:
            self.document.summaries["before"] = self.document.summaries["now"]
        self._take(delivery)
        self.planned.emit()

    def _take(self, delivery: Delivery) -> None:
        document = self.document
        document.regions, document.landmarks = delivery.regions, delivery.landmarks
        if delivery.routes is not None:
            document.routes, document.route_marks = delivery.routes, delivery.route_marks
            document.region_figures, document.record = delivery.region_figures, delivery.record
            document.summaries["now"] = delivery.record["summary"]
            document.locked = [name for name in document.locked if name in document.routes]
        self.results.show(delivery.filled)
        QgsProject.instance().setDirty(True)
        self._show_state()

    def _show_state(self) -> None:
        self.results.set_variable(("routes", "stops"), OUTDATED, "\n".join(self.document.outdated()))
        self.form.choices.list_layers(list(self.results.ids.values()))
        self.updated.emit()

    def _form_changed(self) -> None:
        self._watcher.watch(self.form.choices.layers())
        self.touch()

    def _selection_changed(self, layer_id: str) -> None:
        retailers = self.form.choices.layer("retailers")
        if self.form.choices.selected_only.isChecked() and retailers is not None and retailers.id() == layer_id:
            self.touch()

    def _catch_up(self) -> None:
        """A plan or an export is let finish; a division that is stale already is not."""
        if self._is_stale and self.background.kind in ("", "divide"):
            self.divide(afresh=False)

    def _resume(self) -> None:
        if self._is_stale and not self.background.kind:
            self._settle.start(_SETTLE_MS)
