"""A small sheet of text that is typed into, with pasting and undo."""

from __future__ import annotations

import csv
import html
import io
from collections.abc import Mapping, Sequence
from typing import Any, Callable, NamedTuple

from qgis.PyQt.QtCore import QEvent, QSignalBlocker, Qt, pyqtSignal
from qgis.PyQt.QtGui import QBrush, QColor, QKeySequence
from qgis.PyQt.QtWidgets import QAbstractItemView, QApplication, QLineEdit, QTableWidget, QTableWidgetItem

from .frozen_column import FrozenColumn

_FAULT = QColor(215, 25, 28, 80)


class Sheet(NamedTuple):
    """Columns by name, and rows of text."""

    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...] = ()

    def with_columns(self, columns: Sequence[str]) -> Sheet:
        cells = (dict(zip(self.columns, row)) for row in self.rows)
        return Sheet(tuple(columns), tuple(tuple(row.get(name, "") for name in columns) for row in cells))


class TextGrid(QTableWidget):
    """Shows a `Sheet`, with its first column frozen. `heading` gives a column's title and its tooltip."""

    edited = pyqtSignal()

    def __init__(self, heading: Callable[[str], tuple[str, str]]) -> None:
        super().__init__()
        self._heading = heading
        self.sheet = Sheet(())
        self.earlier: list[Sheet] = []
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        triggers = QAbstractItemView.EditTrigger
        self.setEditTriggers(
            triggers.DoubleClicked | triggers.SelectedClicked | triggers.AnyKeyPressed | triggers.EditKeyPressed
        )
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setMinimumSectionSize(6 * self.fontMetrics().averageCharWidth())
        self.horizontalHeader().setHighlightSections(False)
        self._frozen = FrozenColumn(self)
        self.itemChanged.connect(self._typed)

    def put(self, sheet: Sheet) -> None:
        """Start again from this sheet, with nothing to undo."""
        self.settle()
        self.earlier = []
        self._show(sheet)

    def change(self, sheet: Sheet) -> None:
        if sheet != self.sheet:
            self.earlier.append(self.sheet)
            self._show(sheet)

    def undo(self) -> None:
        self.settle()
        if self.earlier:
            self._show(self.earlier.pop())

    def settle(self) -> None:
        """Take what is still being typed into a cell."""
        for editor in self.viewport().findChildren(QLineEdit):
            if not editor.isHidden():
                self.commitData(editor)
                self.closeEditor(editor, self.itemDelegate().EndEditHint.NoHint)

    def mark(self, faults: Mapping[tuple[int, int], str]) -> None:
        """Tint these cells, and give each its explanation as a tooltip."""
        with QSignalBlocker(self):
            for line in range(self.rowCount()):
                for column in range(self.columnCount()):
                    item, fault = self.item(line, column), faults.get((line, column), "")
                    item.setBackground(QBrush(_FAULT) if fault else QBrush())
                    item.setToolTip(fault and f"<p>{html.escape(fault)}</p>")

    def event(self, event: Any) -> bool:
        # QGIS would take these keys for the features of its active layer.
        if event.type() == QEvent.Type.ShortcutOverride and self._command(event) is not None:
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: Any) -> None:
        if (command := self._command(event)) is None:
            super().keyPressEvent(event)
            self._frozen.uncover(self.currentIndex())
        else:
            command()

    def _command(self, event: Any) -> Callable[[], None] | None:
        keys = QKeySequence.StandardKey
        commands = (
            (keys.Paste, self._paste),
            (keys.Copy, self._copy),
            (keys.Delete, self._empty),
            (keys.Undo, self.undo),
        )
        return next((command for key, command in commands if event.matches(key)), None)

    def _paste(self) -> None:
        pasted = csv.reader(io.StringIO(QApplication.clipboard().text(), newline=""), delimiter="\t")
        top, left = max(self.currentRow(), 0), max(self.currentColumn(), 0)
        self._write({(k, j): text for k, row in enumerate(pasted, top) for j, text in enumerate(row, left)})

    def _copy(self) -> None:
        cells, text = self.selectedIndexes(), io.StringIO()
        lines, columns = sorted({each.row() for each in cells}), sorted({each.column() for each in cells})
        csv.writer(text, delimiter="\t").writerows([self.sheet.rows[k][j] for j in columns] for k in lines)
        QApplication.clipboard().setText(text.getvalue())

    def _empty(self) -> None:
        self._write({(each.row(), each.column()): "" for each in self.selectedIndexes()})

    def _typed(self, item: QTableWidgetItem) -> None:
        self._write({(item.row(), item.column()): item.text()})

    def _write(self, cells: Mapping[tuple[int, int], str]) -> None:
        columns, rows = self.sheet.columns, [list(row) for row in self.sheet.rows]
        for (line, column), text in cells.items():
            rows += [[""] * len(columns) for _ in range(len(rows), line + 1)]
            if column < len(columns):
                rows[line][column] = text
        self.change(Sheet(columns, tuple(map(tuple, rows))))

    def _show(self, sheet: Sheet) -> None:
        self.sheet = sheet
        with QSignalBlocker(self):
            self.setColumnCount(len(sheet.columns))
            self.setRowCount(len(sheet.rows))
            for column, (title, tip) in enumerate(map(self._heading, sheet.columns)):
                self.setHorizontalHeaderItem(column, item := QTableWidgetItem(title))
                item.setToolTip(tip and f"<p>{html.escape(tip)}</p>")
                for line, row in enumerate(sheet.rows):
                    if self.item(line, column) is None:
                        self.setItem(line, column, QTableWidgetItem())
                    self.item(line, column).setText(row[column])
        self.resizeColumnsToContents()
        self._frozen.follow()
        self.edited.emit()
