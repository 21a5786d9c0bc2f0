"""Exports what is on the map."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import replace
from pathlib import Path
from typing import Any

from qgis.core import QgsProject, QgsSettings, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, Qt, QTimer
from qgis.PyQt.QtWidgets import QFileDialog, QMessageBox, QProgressDialog

from ...gis.feature_set import FeatureSet
from ...gis.read.source import file_source, uri_of
from ...gis.write.export import Export, written_name
from ...gis.write.formats import DRIVER_FORMATS, FORMATS
from ...solver.findings import Finding, InputError
from ...solver.language import tr
from ...solver.progress import Cancelled, Progress
from ..background.tasks import our_fault
from ..workbench import Workbench

_LAST_FOLDER = "BarrierRoutes/last_folder"


class Exporter(QObject):
    """The Export button's work: it asks for a file, and writes the results to it in the background."""

    def __init__(self, workbench: Workbench, window: Any) -> None:
        super().__init__(workbench)
        self._bench, self._window = workbench, window
        self._pages: Generator[None, None, None] | None = None
        self._dialog: Any = None
        self._next_page = QTimer(self)
        self._next_page.timeout.connect(self._turn_page)

    def export(self) -> None:
        bench = self._bench
        if bench.is_behind:
            message = tr("The map does not show your latest change. Divide or plan again before you export.")
            bench.failed.emit(Finding("outdated", message))
            return
        if bench.state.outdated():
            bench.failed.emit(
                Finding("outdated", tr("Some routes are outdated. Plan again, or undo the change, before you export."))
            )
            return
        formats = [suffix for suffix in FORMATS if bench.state.routes or suffix not in DRIVER_FORMATS]
        if (path := self._ask_for_path(formats)) is None:
            return
        inputs = [file_source(uri) for uri in map(uri_of, bench.form.choices.layers()) if uri]
        layers = QgsProject.instance().mapLayers().values()
        in_use = [Path(uri_of(layer).split("|")[0]) for layer in layers if isinstance(layer, QgsVectorLayer)]
        export = Export([path], "plan", formats, False, inputs, in_use)
        try:
            if (allowed := self._allowed(export)) is not None:
                self._start(allowed)
        except InputError as error:
            bench.failed.emit(Finding(error.code, error.message, error.subject))

    def shut_down(self) -> None:
        self._next_page.stop()
        if self._pages is not None:
            self._pages.close()
            self._dialog.deleteLater()
        self._pages = self._dialog = None

    def _ask_for_path(self, formats: list[str]) -> Path | None:
        kinds = {f"{tr(FORMATS[suffix].title)} (*{suffix})": suffix for suffix in formats}
        start = Path(QgsSettings().value(_LAST_FOLDER, QgsProject.instance().homePath() or str(Path.home()))) / "plan"
        name, kind = QFileDialog.getSaveFileName(
            self._window, tr("Export"), str(start), ";;".join(kinds), "", QFileDialog.Option.DontConfirmOverwrite
        )
        if not name:
            return None
        QgsSettings().setValue(_LAST_FOLDER, str(Path(name).parent))
        return Path(name if name.lower().endswith(tuple(formats)) else name + kinds.get(kind, formats[0]))

    def _allowed(self, export: Export) -> Export | None:
        names = [*self._bench.results.feature_sets, "stops", "unserved"]
        try:
            export.check(names)
            return export
        except InputError as error:
            if error.code != "exists":
                raise
        question = tr("Replace the earlier result in {file}?", file=export.paths[0].name)
        box = QMessageBox(
            QMessageBox.Icon.Question,
            tr("Export"),
            question,
            QMessageBox.StandardButton.Yes | QMessageBox.StandardButton.No,
            self._window,
        )
        box.setTextFormat(Qt.TextFormat.PlainText)
        return replace(export, overwrite=True) if box.exec() == QMessageBox.StandardButton.Yes else None

    def _start(self, export: Export) -> None:
        bench, is_pdf = self._bench, export.paths[0].suffix.lower() == ".pdf"
        feature_sets, record, runner = list(bench.results.feature_sets.values()), bench.state.record, bench.runner
        is_planned = bool(bench.state.routes)
        job = bench.job() if not is_planned or (is_pdf and bench.form.choices.layer("roads") is not None) else None

        def work(progress: Progress) -> list[FeatureSet]:
            layers, made_by = feature_sets, record
            if job is not None:
                # The map lacks what these files need: the stops of a mere division, or the roads under a route.
                result = runner.run("divide", job, progress.part(0, 0.2))
                if is_pdf:
                    return feature_sets + result.backdrop()
                layers, made_by = result.feature_sets, result.record()
            if is_pdf:
                return layers
            export.write(layers, made_by, progress.part(0.2, 1))
            return []

        title = tr("Writing {file}", file=export.paths[0].name)
        bench.background.start(
            "export", title, work, lambda pages: self._print(export, pages, title) if is_pdf else self._report(export)
        )

    def _print(self, export: Export, feature_sets: list[FeatureSet], title: str) -> None:
        self._dialog = dialog = QProgressDialog(title, tr("Cancel"), 0, 100, self._window)
        dialog.setModal(False)
        dialog.show()
        self._export = export
        self._pages = export.steps(
            feature_sets, {}, Progress(lambda fraction, _: dialog.setValue(int(99 * fraction)), dialog.wasCanceled)
        )
        self._next_page.start(10)

    def _turn_page(self) -> None:
        try:
            if self._pages is not None:
                next(self._pages)
            return
        except StopIteration:
            self._report(self._export)
        except Cancelled:
            self._bench.said.emit(tr("Cancelled."), [])
        except InputError as error:
            self._bench.failed.emit(Finding(error.code, error.message))
        except Exception:
            self._bench.failed.emit(our_fault())
        self.shut_down()

    def _report(self, export: Export) -> None:
        self._bench.said.emit(tr("Written: {files}", files=written_name(export.paths[0])), export.warnings)
