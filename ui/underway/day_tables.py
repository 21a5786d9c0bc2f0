"""The two tables of a day under way: its vehicles, and the stops of one of them."""

from __future__ import annotations

import html
from collections.abc import Collection, Sequence
from typing import Any

from qgis.PyQt.QtCore import QSignalBlocker, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QAbstractItemView, QSpinBox, QStyledItemDelegate, QTableWidget, QTableWidgetItem

from ...gis.read.numbers import as_text
from ...gis.read.own_fields import OwnFields
from ...gis.read.table import folded
from ...gis.results.route_words import amount
from ...gis.underway.written_day import WrittenOrder
from ...solver.language import tr
from ...solver.model.clock_text import clock_text
from ..state.plan_record import Visit
from ..state.shifts import whole_minutes
from ..state.stop_index import StopIndex
from ..widgets.basic import tone_ink
from .day_notes import DayNotes

# The row of the vehicles' table that lists what needs the dispatcher: the late, the unserved and the cancelled.
TROUBLE = ""
_DONE, _BEHIND, _CANCELLED, _TELEPHONE = 2, 3, 1, 5
_MOST_FOUND = 200
_USUAL = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable


class _Table(QTableWidget):
    """A table of plain text and ticks. `noted` says that the dispatcher has changed a cell."""

    noted = pyqtSignal()

    def __init__(self, name: str, headings: Sequence[str]) -> None:
        super().__init__(0, len(headings))
        self.setObjectName(name)
        self.setHorizontalHeaderLabels(headings)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setWordWrap(False)

    def fill(self, rows: Sequence[Sequence[QTableWidgetItem]]) -> None:
        with QSignalBlocker(self):
            self.setRowCount(len(rows))
            for row, items in enumerate(rows):
                for column, item in enumerate(items):
                    self.setItem(row, column, item)
        widest = 28 * self.fontMetrics().horizontalAdvance("x")
        for column in range(self.columnCount() - 1):
            self.resizeColumnToContents(column)
            self.setColumnWidth(column, min(self.columnWidth(column), widest))


class _Minutes(QStyledItemDelegate):
    """Edits a delay."""

    def createEditor(self, parent: Any, option: Any, index: Any) -> QSpinBox:
        box = QSpinBox(parent)
        box.setRange(0, 1440)
        box.setSingleStep(5)
        return box


class VehicleTable(_Table):
    """A row for each vehicle, in which it is marked as late or lost."""

    def __init__(self) -> None:
        headings = tr("Vehicle"), tr("Driver"), tr("Done"), tr("Minutes behind"), tr("Out of service"), tr("News")
        super().__init__("day_vehicles", headings)
        self._notes: DayNotes | None = None
        self._labels: list[str] = []
        self.setItemDelegateForColumn(_BEHIND, _Minutes(self))
        self.setEditTriggers(QAbstractItemView.EditTrigger.AllEditTriggers)
        self.itemChanged.connect(self._changed)

    @property
    def chosen(self) -> str | None:
        return self._labels[self.currentRow()] if 0 <= self.currentRow() < len(self._labels) else None

    def choose(self, label: str | None) -> None:
        if self._labels:
            self.setCurrentCell(self._labels.index(label) if label in self._labels else 0, 0)

    def show_day(self, notes: DayNotes, changed: Collection[str]) -> None:
        chosen, self._notes, rows = self.chosen, notes, []
        late = {label: len(_late_among(notes, visits)) for label, visits in notes.visits.items()}
        unserved = sum(order.reason is not None for order in notes.day.orders)
        self._labels = [TROUBLE] * bool(unserved or any(late.values())) + list(notes.visits)
        if TROUBLE in self._labels:
            news = tr("Late: {late:,}. Unserved: {unserved:,}.", late=sum(late.values()), unserved=unserved)
            rows.append([_cell(tr("Late or unserved")), *(_cell("") for _ in range(4)), _cell(news, "error")])
        for label, visits in notes.visits.items():
            done = tr("{done:,} of {count:,}", done=sum(map(notes.is_done, visits)), count=len(visits))
            behind = QTableWidgetItem()
            behind.setData(Qt.ItemDataRole.EditRole, notes.delay(label))
            words = [tr("changed")] * (label in changed) + [tr("late at {count:,}", count=late[label])] * (
                late[label] > 0
            )
            news_cell = _cell("; ".join(words), "error" if late[label] else "warning")
            cells = map(_cell, (label, notes.drivers.get(label, ""), done))
            rows.append([*cells, behind, _tick(notes.is_lost(label)), news_cell])
        self.fill(rows)
        # Wide enough for all to be done, so that the ticks beside it do not move away from under the pointer.
        most = max(map(len, notes.visits.values()), default=0)
        all_done = tr("{done:,} of {count:,}", done=most, count=most)
        self.setColumnWidth(_DONE, self.fontMetrics().horizontalAdvance(f"{all_done}000"))
        if self.chosen != chosen or chosen is None:
            self.choose(chosen)

    def _changed(self, item: QTableWidgetItem) -> None:
        if self._notes is not None:
            if item.column() == _BEHIND:
                self._notes.set_delay(self._labels[item.row()], int(item.data(Qt.ItemDataRole.EditRole)))
            else:
                self._notes.lose(self._labels[item.row()], _is_ticked(item))
            self.noted.emit()


class StopTable(_Table):
    """A row for each stop of one vehicle, or for each that a search finds, in which it is ticked or cancelled."""

    def __init__(self) -> None:
        who = tr("Id"), tr("Name"), tr("Telephone")
        super().__init__("day_stops", (tr("Done"), tr("Cancelled"), tr("Arrives"), *who, tr("Load"), tr("News")))
        self._notes: DayNotes | None = None
        # By row: the order, and its stop unless it is unserved.
        self._listed: list[tuple[int, Visit | None]] = []
        self.itemChanged.connect(self._changed)

    @property
    def chosen_order(self) -> int | None:
        """The order that is selected, or the only one that is listed."""
        rows = self.selectionModel().selectedIndexes()
        return self._listed[rows[0].row() if rows else 0][0] if rows or len(self._listed) == 1 else None

    def show_stops(self, notes: DayNotes, index: StopIndex, label: str | None, search: str) -> None:
        self._notes, vehicle_of = notes, {visit: each for each, own in notes.visits.items() for visit in own}
        own = OwnFields.among(index.feature_set.fields)
        self.setColumnHidden(_TELEPHONE, not own.phones)
        unserved = [order for order, each in enumerate(notes.day.orders) if each.reason is not None]
        if search:
            found = (each["fields"] for each in index.records(index.search(search)[:_MOST_FOUND]))
            visits = [Visit(fields["route"], fields["seq"] - 1) for fields in found]
            unserved = [each for each in unserved if folded(search) in folded(_words(notes, own, each))]
        elif label == TROUBLE:
            visits = _late_among(notes, list(vehicle_of))
        else:
            visits, unserved = notes.visits.get(label or "", []), []
        listed = [*((order, None) for order in unserved), *((notes.call(visit).stop, visit) for visit in visits)]
        if listed != self._listed:
            self.clearSelection()
        self._listed, is_mixed = listed, bool(search) or label == TROUBLE
        self.fill(
            [
                _stop_row(notes, own, order, visit, vehicle_of[visit] if visit and is_mixed else "")
                for order, visit in listed
            ]
        )

    def _changed(self, item: QTableWidgetItem) -> None:
        if self._notes is not None:
            order, visit = self._listed[item.row()]
            if item.column() == _CANCELLED:
                self._notes.cancel(order, _is_ticked(item))
            elif visit is not None:
                self._notes.tick([visit], _is_ticked(item))
            self.noted.emit()


def _stop_row(
    notes: DayNotes, own: OwnFields, number: int, visit: Visit | None, vehicle: str
) -> list[QTableWidgetItem]:
    order, is_cancelled = notes.day.orders[number], notes.is_cancelled(number)
    phones = "; ".join(filter(None, (as_text(order.cells.get(field)) for field in own.phones)))
    who = _cell(as_text(order.id)), _cell(_name(own, order)), _cell(phones)
    if visit is None:
        reason = _cell(order.reason.message if order.reason else "", "" if is_cancelled else "error")
        load = as_text(order.cells.get(notes.day.summary.get("demand_field") or ""))
        return [_cell(""), _tick(is_cancelled), _cell(""), *who, _cell(load), reason]
    call, trip = notes.call(visit), notes.day.routes[visit.route].get("trip") or 1
    late = 0 if call.is_done else whole_minutes(call.late)
    words = [
        vehicle,
        tr("trip {trip}", trip=trip) if trip > 1 else "",
        tr("{amount:,} min late", amount=late) if late else "",
    ]
    ticks = _tick(notes.is_done(visit), not (call.is_done or is_cancelled)), _tick(is_cancelled, not call.is_done)
    news = _cell("; ".join(filter(None, words)), "error" if late else "")
    return [*ticks, _cell(clock_text(call.starts)), *who, _cell(amount(call.delivered)), news]


def _words(notes: DayNotes, own: OwnFields, number: int) -> str:
    order = notes.day.orders[number]
    return f"{as_text(order.id)} {_name(own, order)}"


def _late_among(notes: DayNotes, visits: Sequence[Visit]) -> list[Visit]:
    return [visit for visit in visits if (call := notes.call(visit)).late and not call.is_done]


def _cell(text: str, tone: str = "") -> QTableWidgetItem:
    item = QTableWidgetItem(text)
    item.setFlags(_USUAL)
    if tone and text:
        item.setForeground(tone_ink(tone))
        item.setToolTip(f"<qt>{html.escape(text)}</qt>")
    return item


def _tick(is_ticked: bool, may_change: bool = True) -> QTableWidgetItem:
    item = QTableWidgetItem()
    item.setFlags(_USUAL | Qt.ItemFlag.ItemIsUserCheckable if may_change else Qt.ItemFlag.ItemIsSelectable)
    item.setCheckState(Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked)
    return item


def _is_ticked(item: QTableWidgetItem) -> bool:
    return item.checkState() == Qt.CheckState.Checked


def _name(own: OwnFields, order: WrittenOrder) -> str:
    return as_text(order.cells.get(own.name or ""))
