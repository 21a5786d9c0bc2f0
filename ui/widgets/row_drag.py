"""Dragging a table's rows to another place in it, or on to a row of a second table."""

from __future__ import annotations

from typing import Any, NamedTuple

from qgis.PyQt.QtCore import QEvent, QObject, QPoint, QRect, Qt, QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import QApplication, QFrame, QLabel, QTableView, QWidget

_EDGE_PIXELS = 12
_SCROLL_MS = 90
# The pointer must rest at an edge for this many turns: one that only passes over it scrolls nothing.
_RESTING_TURNS = 5


class DropSpot(NamedTuple):
    """Where rows would land: before this row of their own table, or on this row of the other.

    `column` is that of a table whose rows are not selected whole.
    """

    is_other: bool
    row: int
    column: int = 0


class RowDrag(QObject):
    """Follows the mouse while rows are dragged, marks where they would land, and shows a caption by the pointer.

    Qt's own drag and drop fixes its caption when the drag begins, and ours changes with the spot.
    """

    # Both carry a `DropSpot`.
    hovered = pyqtSignal(object)
    dropped = pyqtSignal(object)

    def __init__(self, table: QTableView, other: QTableView, page: QWidget) -> None:
        super().__init__(page)
        self._table, self.other, self._page = table, other, page
        self.is_allowed = self.may_reorder = False
        self.spot: DropSpot | None = None
        self._pressed_at: QPoint | None = None
        self._pointer: QPoint | None = None
        self._turns_at_edge = 0
        self._has_entered = False
        self._mark, self._caption = QFrame(page), QLabel(page)
        self._mark.setStyleSheet("border: 2px solid #e8590c; background: transparent")
        self._caption.setObjectName("drag_caption")
        self._caption.setTextFormat(Qt.TextFormat.PlainText)
        self._caption.setStyleSheet("color: #20242b; background: #fff4c2; border: 1px solid #8a5a00; padding: 2px")
        for widget in (self._mark, self._caption):
            widget.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            widget.hide()
        self._scroll = QTimer(self)
        self._scroll.timeout.connect(self._scroll_at_the_edge)
        self._viewport = table.viewport()
        self._viewport.installEventFilter(self)
        table.installEventFilter(self)

    def say(self, text: str) -> None:
        """Show this beside the pointer, if a drag is still going on."""
        if self._pointer is None:
            return
        self._caption.setText(text)
        self._caption.adjustSize()
        at = self._page.mapFromGlobal(self._pointer) + QPoint(14, -self._caption.height() - 8)
        self._caption.move(max(min(at.x(), self._page.width() - self._caption.width()), 0), max(at.y(), 0))
        self._caption.setVisible(bool(text))
        self._caption.raise_()

    def cancel(self) -> None:
        self._pressed_at = self._pointer = self.spot = None
        self._turns_at_edge, self._has_entered = 0, False
        self._scroll.stop()
        self._viewport.unsetCursor()
        self._mark.hide()
        self._caption.hide()

    def eventFilter(self, watched: Any, event: Any) -> bool:
        kind = event.type()
        if kind == QEvent.Type.KeyPress and event.key() == Qt.Key.Key_Escape and self._pointer is not None:
            self.cancel()
            return True
        if kind == QEvent.Type.MouseButtonPress and watched is self._viewport:
            return self._pressed(event)
        if kind == QEvent.Type.MouseMove and self._pressed_at is not None:
            self._moved(event.pos())
            return True
        if kind == QEvent.Type.MouseButtonRelease and self._pressed_at is not None:
            self._released(self._pressed_at)
        return False

    def _pressed(self, event: Any) -> bool:
        index = self._table.indexAt(event.pos())
        is_plain = event.button() == Qt.MouseButton.LeftButton and event.modifiers() == Qt.KeyboardModifier.NoModifier
        if not (self.is_allowed and is_plain and index.isValid()):
            return False
        self._pressed_at = QPoint(event.pos())
        # A press on one of several selected rows must leave them all selected.
        selection = self._table.selectionModel()
        return selection.isSelected(index) and len(selection.selectedRows()) > 1

    def _moved(self, position: QPoint) -> None:
        if self._pointer is None:
            if (position - self._pressed_at).manhattanLength() < QApplication.startDragDistance():
                return
            self._viewport.setCursor(Qt.CursorShape.ClosedHandCursor)
            self._scroll.start(_SCROLL_MS)
        self._pointer = self._viewport.mapToGlobal(position)
        view = self.other.viewport()
        inner = view.rect().adjusted(0, _EDGE_PIXELS, 0, -_EDGE_PIXELS)
        self._has_entered |= inner.contains(view.mapFromGlobal(self._pointer))
        self._aim()

    def _released(self, pressed_at: QPoint) -> None:
        spot, was_dragged = self.spot, self._pointer is not None
        self.cancel()
        if spot is not None:
            self.dropped.emit(spot)
        elif not was_dragged:
            self._table.selectRow(self._table.rowAt(pressed_at.y()))

    def _aim(self) -> None:
        spot, mark = self._spot_and_mark()
        self._mark.setGeometry(mark)
        self._mark.setVisible(spot is not None)
        self._mark.raise_()
        is_new, self.spot = spot != self.spot, spot
        self.say("" if is_new else self._caption.text())
        if is_new and spot is not None:
            self.hovered.emit(spot)

    def _spot_and_mark(self) -> tuple[DropSpot | None, QRect]:
        for table in (self.other, *[self._table] * self.may_reorder):
            view = table.viewport()
            at, count = view.mapFromGlobal(self._pointer), table.model().rowCount()
            row = table.rowAt(at.y())
            if not view.rect().contains(at) or (row < 0 and table is self.other):
                continue
            row = count - 1 if row < 0 else row
            top, height = table.rowViewportPosition(row), table.rowHeight(row)
            if table is self.other:
                is_whole = table.selectionBehavior() == QTableView.SelectionBehavior.SelectRows
                column = 0 if is_whole else max(table.columnAt(at.x()), 0)
                cell = table.visualRect(table.model().index(row, column)) & view.rect()
                box = QRect(0, top, view.width(), height) if is_whole else cell
                return DropSpot(True, row, column), box.translated(view.mapTo(self._page, QPoint()))
            is_after = at.y() > top + height // 2
            corner = view.mapTo(self._page, QPoint(0, top + is_after * height - 1))
            return DropSpot(False, row + is_after), QRect(corner.x(), corner.y(), view.width(), 3)
        return None, QRect()

    def _scroll_at_the_edge(self) -> None:
        turns, self._turns_at_edge = self._turns_at_edge + 1, 0
        # The way into the other table leads over its edge.
        for table in (self._table, *[self.other] * self._has_entered):
            view, bar = table.viewport(), table.verticalScrollBar()
            at = view.mapFromGlobal(self._pointer)
            step = (at.y() > view.height() - _EDGE_PIXELS // 2) - (at.y() < _EDGE_PIXELS // 2)
            if step and view.rect().adjusted(0, -_EDGE_PIXELS, 0, _EDGE_PIXELS).contains(at):
                self._turns_at_edge = turns
                bar.setValue(bar.value() + step * (turns >= _RESTING_TURNS))
        self._aim()
