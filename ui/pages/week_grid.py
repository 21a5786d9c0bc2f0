"""The week as a grid of vehicles by days."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QBrush, QColor, QPainter, QPen
from qgis.PyQt.QtWidgets import QAbstractItemView, QHeaderView, QStyledItemDelegate, QTableWidget, QTableWidgetItem

from ...gis.results.duties import day_name
from ...solver.language import tr
from ..state.plan_record import PlanRecord
from ..state.shifts import Shift
from ..widgets.basic import theme_ink, tone_ink
from ..widgets.timeline import as_tip
from .day_timeline import shift_tip

# A cell's load as a share of what its trips can carry, its route's colour, and whether its routes are selected.
_SHARE, _COLOUR, _IS_LIT = (Qt.ItemDataRole.UserRole + k for k in range(3))
_MOST_STRETCHED = 7


class WeekGrid(QTableWidget):
    """A row for each of `vehicles` and a column for each day. A cell gives the load, and a heading the day's."""

    def __init__(self) -> None:
        super().__init__()
        self.vehicles: list[str] = []
        self._shifts: dict[tuple[int, int], Shift] = {}
        self.setObjectName("week_grid")
        self.setAccessibleName(tr("Week"))
        self.setItemDelegate(_LoadBars(self))
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setMinimumHeight(70)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.verticalHeader().setMaximumWidth(16 * self.fontMetrics().averageCharWidth())
        self.verticalHeader().setToolTip(tr("Click a vehicle to see only its week."))
        self.horizontalHeader().setToolTip(tr("Click a day to see only that day."))
        self.horizontalHeader().setMinimumSectionSize(24)

    def show_shifts(self, shifts: Sequence[Shift], plan: PlanRecord, cycle: int) -> None:
        self.vehicles = list(dict.fromkeys(shift.vehicle for shift in shifts))
        lines = {vehicle: line for line, vehicle in enumerate(self.vehicles)}
        self._shifts = {(lines[shift.vehicle], shift.day - 1): shift for shift in shifts}
        loads = {cell: sum(route.load for route in shift.routes) for cell, shift in self._shifts.items()}
        alarm = tone_ink("error")
        totals = [sum(load for cell, load in loads.items() if cell[1] == day) for day in range(cycle)]
        self.clearContents()
        self.setRowCount(len(self.vehicles))
        self.setColumnCount(cycle)
        self.setVerticalHeaderLabels(self.vehicles)
        self.setHorizontalHeaderLabels(
            [f"{day_name(k, cycle, short=True)}\n{_short(load)}" for k, load in enumerate(totals, 1)]
        )
        for cell, shift in self._shifts.items():
            is_broken = any(route.faults for route in shift.routes)
            item = QTableWidgetItem("⚠ " * is_broken + _short(loads[cell]))
            item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
            item.setToolTip(as_tip(shift_tip(shift, plan)))
            item.setData(_SHARE, min(loads[cell] / sum(route.capacity for route in shift.routes), 1))
            item.setData(_COLOUR, shift.routes[0].colour)
            if is_broken:
                item.setForeground(alarm)
            self.setItem(*cell, item)
        modes = QHeaderView.ResizeMode
        self.horizontalHeader().setSectionResizeMode(modes.Stretch if cycle <= _MOST_STRETCHED else modes.Interactive)
        if cycle > _MOST_STRETCHED:
            self.resizeColumnsToContents()

    def shift_at(self, line: int, column: int) -> Shift:
        """A cell's shift, which has no routes on a free day."""
        return self._shifts.get((line, column), Shift(self.vehicles[line], column + 1, []))

    def light(self, routes: Collection[str]) -> None:
        for cell, shift in self._shifts.items():
            self.item(*cell).setData(_IS_LIT, any(route.name in routes for route in shift.routes))


class _LoadBars(QStyledItemDelegate):
    """Draws a bar under each load for how full the vehicle is, in the colour of its route on the map."""

    def __init__(self, grid: WeekGrid) -> None:
        super().__init__(grid)
        self._ink = theme_ink()

    def paint(self, painter: QPainter, option: Any, index: Any) -> None:
        super().paint(painter, option, index)
        if (share := index.data(_SHARE)) is None:
            return
        box = QRectF(option.rect).adjusted(1, 1, -1, -1)
        painter.fillRect(QRectF(box.left(), box.bottom() - 3, box.width() * share, 3), QColor(index.data(_COLOUR)))
        if index.data(_IS_LIT):
            painter.save()
            painter.setPen(QPen(self._ink, 2))
            painter.setBrush(QBrush())
            painter.drawRect(box)
            painter.restore()


def _short(load: float) -> str:
    return f"{load:,.0f}" if load >= 100 else f"{load:.3g}"
