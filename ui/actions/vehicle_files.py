"""Fills the table of vehicles from a spreadsheet."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsSettings
from qgis.PyQt.QtCore import QObject, Qt, QTimer
from qgis.PyQt.QtWidgets import QFileDialog, QInputDialog, QMessageBox

from ...gis.jobs.job import checked_settings
from ...gis.read.source import file_source
from ...gis.read.spreadsheet import SUFFIXES
from ...gis.read.table import SeveralLayers, Table
from ...gis.read.vehicles import vehicle_table
from ...solver.findings import Finding
from ...solver.language import tr
from ...solver.progress import Progress
from ..form.vehicle_sheet import job_rows, sheet_of
from ..workbench import Workbench
from .order_files import LAST_FOLDER

# More rows than this are some other list, such as the retailers.
_MOST_ROWS = 1000


class VehicleFiles(QObject):
    """Asks for a spreadsheet of vehicles, and copies it into the form's table."""

    def __init__(self, workbench: Workbench, window: Any) -> None:
        super().__init__(workbench)
        self._bench, self._window = workbench, window
        workbench.form.vehicles.open_clicked.connect(self._open)

    def _open(self) -> None:
        if self._bench.background.kind not in ("", "divide"):
            return
        kinds = f"{tr('Table of vehicles')} ({' '.join(f'*{suffix}' for suffix in SUFFIXES)});;* (*)"
        path, _ = QFileDialog.getOpenFileName(
            self._window, tr("Table of vehicles"), QgsSettings().value(LAST_FOLDER, ""), kinds
        )
        if path:
            self._read(path, "")

    def _read(self, path: str, sheet: str) -> None:
        source, values = file_source(f"{path}|layername={sheet}" if sheet else path), self._bench.form.values()

        def work(progress: Progress) -> Table | SeveralLayers:
            try:
                return vehicle_table(source, checked_settings(values)["options"], progress)
            except SeveralLayers as error:
                return error

        def done(result: Table | SeveralLayers) -> None:
            # A dialog must not open from within the task's own ending.
            QTimer.singleShot(
                0, lambda: self._take(result) if isinstance(result, Table) else self._choose(path, result)
            )

        self._bench.background.start("load", tr("Reading {file}", file=source.label), work, done)

    def _choose(self, path: str, several: SeveralLayers) -> None:
        question = tr("Which sheet holds the vehicles?")
        sheet, is_chosen = QInputDialog.getItem(self._window, Path(path).name, question, list(several.names), 0, False)
        if is_chosen:
            self._read(path, sheet)

    def _take(self, table: Table) -> None:
        form = self._bench.form
        if not 0 < len(table.rows) <= _MOST_ROWS:
            message = tr(
                "{file} has {count:,} rows. Choose a table with a row for each type of vehicle.",
                file=table.label,
                count=len(table.rows),
            )
            self._bench.failed.emit(Finding("bad_vehicle", message, "vehicles"))
            return
        grid, sheet = form.vehicles.grid, sheet_of(table)
        grid.settle()
        if job_rows(grid.sheet) in ([], job_rows(sheet)) or self._may_replace(table.label):
            form.choices.combos["vehicles"].setLayer(None)
            grid.change(sheet)
            news = tr(
                "Rows read: {count:,}. The project keeps a copy; open the file again when it changes.",
                count=len(sheet.rows),
            )
            self._bench.said.emit(news, list(table.warnings))

    def _may_replace(self, label: str) -> bool:
        buttons = QMessageBox.StandardButton
        question = tr("Replace the vehicles in the table with those of {file}?", file=label)
        box = QMessageBox(
            QMessageBox.Icon.Question, tr("Table of vehicles"), question, buttons.Yes | buttons.No, self._window
        )
        box.setTextFormat(Qt.TextFormat.PlainText)
        return box.exec() == buttons.Yes
