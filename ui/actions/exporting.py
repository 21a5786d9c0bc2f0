"""Exports what is on the map."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from qgis.core import QgsProject, QgsSettings, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, Qt
from qgis.PyQt.QtWidgets import QFileDialog, QMessageBox

from ...gis.jobs.job import checked_settings
from ...gis.read.source import DRAWN, file_source, uri_of
from ...gis.results.drawn_barriers import DRAWN_BARRIERS
from ...gis.results.route_words import faults_line
from ...gis.write.export import Export, written_name
from ...gis.write.formats import FORMATS, ExportFormat
from ...solver.findings import Finding, InputError
from ...solver.language import tr
from ...solver.progress import Progress
from ..workbench import Workbench
from .order_files import LAST_FOLDER

# Not the folder that files are opened from: orders come in at one place, and plans go out at another.
_LAST_FOLDER, _LAST_FORMAT = "BarrierRoutes/export_folder", "BarrierRoutes/export_format"
_FIRST_FORMAT = "routes.pdf"


class Exporter(QObject):
    """The Export button's work: it asks for a file, and writes the results to it in the background."""

    def __init__(self, workbench: Workbench, window: Any) -> None:
        super().__init__(workbench)
        self._bench, self._window = workbench, window

    def export(self) -> None:
        bench = self._bench
        if bench.results.shows_earlier:
            bench.look_back(False)
            bench.said.emit(tr("Export writes today's plan, which the map now shows again."), [])
        if bench.is_behind:
            message = tr("The map does not show your latest change. Divide or plan again before you export.")
            bench.failed.emit(Finding("outdated", message))
            return
        if bench.state.outdated():
            bench.failed.emit(
                Finding("outdated", tr("Some routes are outdated. Plan again, or undo the change, before you export."))
            )
            return
        offered = [kind for kind in FORMATS if bench.state.plan.routes or kind.holds != "routes"]
        if (answer := self._ask_for_file(offered)) is None:
            return
        path, kind = answer
        inputs = [file_source(uri) for uri in map(uri_of, bench.form.choices.layers()) if uri]
        layers = QgsProject.instance().mapLayers().values()
        in_use = [Path(uri_of(layer).split("|")[0]) for layer in layers if isinstance(layer, QgsVectorLayer)]
        maps = [path] if kind.holds == "map" else []
        try:
            printing = checked_settings(bench.form.values())["printing"]
            export = Export([path], "plan", [kind.suffix], False, inputs, in_use, maps=maps, printing=printing)
            if (allowed := self._allowed(export)) is not None:
                self._start(allowed)
        except InputError as error:
            bench.failed.emit(Finding(error.code, error.message, error.subject))

    def _ask_for_file(self, offered: Sequence[ExportFormat]) -> tuple[Path, ExportFormat] | None:
        """The file and its kind. The dialog opens at the last export's folder and kind."""
        settings, kinds = QgsSettings(), {f"{tr(kind.title)} (*{kind.suffix})": kind for kind in offered}
        wanted = settings.value(_LAST_FORMAT) or _FIRST_FORMAT
        last = next((text for text, kind in kinds.items() if _key(kind) == wanted), "")
        folders = (
            settings.value(_LAST_FOLDER),
            QgsProject.instance().homePath(),
            settings.value(LAST_FOLDER),
            Path.home(),
        )
        start = next((Path(folder) for folder in folders if folder and Path(folder).is_dir()), Path())
        start /= tr("plan_{date}", date=datetime.date.today().isoformat())
        name, chosen = QFileDialog.getSaveFileName(
            self._window, tr("Export"), str(start), ";;".join(kinds), last, QFileDialog.Option.DontConfirmOverwrite
        )
        if not name:
            return None
        # An ending that was typed outranks the kind that is shown.
        shown = kinds.get(chosen, offered[0])
        typed = next((kind for kind in (shown, *offered) if name.lower().endswith(kind.suffix)), None)
        settings.setValue(_LAST_FOLDER, str(Path(name).parent))
        settings.setValue(_LAST_FORMAT, _key(typed or shown))
        return (Path(name), typed) if typed else (Path(name + shown.suffix), shown)

    def _allowed(self, export: Export) -> Export | None:
        names = [*self._bench.results.feature_sets, "stops", "unserved", DRAWN_BARRIERS]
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
        bench = self._bench
        feature_sets, plan, runner = list(bench.results.feature_sets.values()), bench.state.plan, bench.runner
        is_planned = bool(bench.state.plan.routes)
        needs_roads = export.shows_roads and bench.form.choices.layer("roads") is not None
        has_drawn = any(layer.customProperty(DRAWN) for layer in bench.form.choices.barrier_layers())
        job = bench.job() if needs_roads or has_drawn or not is_planned else None

        def work(progress: Progress) -> None:
            layers = feature_sets
            made_by: dict[str, Any] = {"settings": plan.settings, "inputs": list(plan.inputs), "summary": plan.summary}
            if job is not None:
                # The map lacks what these files need: the stops of a mere division, or the roads under a route.
                result = runner.run("divide", job, progress.part(0, 0.2))
                if not is_planned:
                    layers, made_by = result.feature_sets, result.record()
                layers = [*layers, *result.drawn_barriers()]
                if needs_roads:
                    layers = [*layers, *result.backdrop()]
            export.write(layers, made_by, progress.part(0.2, 1))

        title = tr("Writing {file}", file=export.paths[0].name)
        bench.background.start("export", title, work, lambda _: self._report(export))

    def _report(self, export: Export) -> None:
        news = tr("Written: {files}", files=written_name(export.paths[0]))
        broken = faults_line({name: route.faults for name, route in self._bench.state.plan.routes.items()})
        marked = [Finding("broken_limits", tr("{routes}. They are marked in the file.", routes=broken))]
        self._bench.said.emit(news, [*marked, *export.warnings] if broken else export.warnings)


def _key(kind: ExportFormat) -> str:
    return kind.holds + kind.suffix
