"""Keeps a table's first column in sight."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import QEvent, Qt
from qgis.PyQt.QtWidgets import QFrame, QTableView


class FrozenColumn(QTableView):
    """A view of a table's first column, which lies over the table once that is scrolled sideways.

    It is only to look at: a click on it takes the table back to that cell.
    """

    def __init__(self, table: QTableView) -> None:
        super().__init__(table)
        self.setObjectName("frozen_column")
        self._table = table
        self.setModel(table.model())
        self.setSelectionModel(table.selectionModel())
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAutoScroll(False)
        self.setWordWrap(False)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(table.verticalHeader().defaultSectionSize())
        self.horizontalHeader().setHighlightSections(False)
        self.hide()
        for bar in (table.horizontalScrollBar(), table.verticalScrollBar()):
            bar.valueChanged.connect(self.follow)
        self.verticalScrollBar().valueChanged.connect(table.verticalScrollBar().setValue)
        self.clicked.connect(table.scrollTo)
        table.horizontalHeader().sectionResized.connect(self.follow)
        table.viewport().installEventFilter(self)

    def eventFilter(self, watched: Any, event: Any) -> bool:
        if event.type() == QEvent.Type.Resize and watched is not self.viewport():
            self.follow()
        return super().eventFilter(watched, event)

    def follow(self, *_: object) -> None:
        table, head = self._table, self._table.horizontalHeader().geometry()
        self.setVisible(table.horizontalScrollBar().value() > 0)
        if not self.isHidden():
            self.setColumnWidth(0, table.columnWidth(0))
            self.horizontalHeader().setFixedHeight(head.height())
            self.setGeometry(head.x(), head.y(), table.columnWidth(0), head.height() + table.viewport().height())
            self.verticalScrollBar().setValue(table.verticalScrollBar().value())

    def uncover(self, cell: Any) -> None:
        """Scroll the table until this cell is clear of the frozen column."""
        table, bar = self._table, self._table.horizontalScrollBar()
        hidden = table.columnWidth(0) - table.visualRect(cell).left()
        if cell.isValid() and hidden > 0:
            bar.setValue(bar.value() - hidden)
