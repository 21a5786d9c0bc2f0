"""This plan beside the one before, and beside today's routes."""

from __future__ import annotations

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem, QVBoxLayout, QWidget

from ...gis.results.report import FIGURES, saving_line
from ...solver.language import tr
from ..widgets.basic import Note, row, tool_button
from ..workbench import Workbench

_ROWS = [name for name in FIGURES if name not in ("retailers", "served")]


class ComparePage(QWidget):
    """The Compare tab: the totals of today's routes, the plan before and the plan now."""

    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self._bench, self._note = workbench, Note()
        self._table = QTableWidget(len(_ROWS), 0)
        self._table.setObjectName("compare_table")
        self._table.setVerticalHeaderLabels([tr(FIGURES[name]) for name in _ROWS])
        self._table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self._table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self._table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self._table.setTabKeyNavigation(False)
        tip = tr("Draw and cost the routes that are driven today.")
        self._price = tool_button("price_today", "mActionSum", tr("Price today's routes"), workbench.price_today, tip)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 4)
        for widget in (self._table, self._note, row(self._price, None)):
            layout.addWidget(widget)
        workbench.updated.connect(self._refresh)
        workbench.background.changed.connect(
            lambda: self._price.setEnabled(workbench.background.kind in ("", "divide"))
        )

    def _refresh(self) -> None:
        summaries = self._bench.state.summaries
        now, before, today = (summaries.get(name) for name in ("now", "before", "today"))
        columns = [(tr("Today"), today, ",.0f"), (tr("Before"), None if before == today else before, ",.0f")]
        columns.append((tr("Now"), None if now == today else now, ",.0f"))
        if now and before:
            columns.append((tr("Change"), {name: now.get(name, 0) - before.get(name, 0) for name in _ROWS}, "+,.0f"))
        shown = [(title, summary, form) for title, summary, form in columns if summary]
        self._table.setColumnCount(len(shown))
        self._table.setHorizontalHeaderLabels([title for title, _, _ in shown])
        for index, (_, summary, form) in enumerate(shown):
            for line, name in enumerate(_ROWS):
                item = QTableWidgetItem(format(summary[name], form) if round(summary.get(name, 0)) else "0")
                item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                self._table.setItem(line, index, item)
        if now and today and now != today:
            self._note.say(saving_line(today, now))
        else:
            self._note.say(
                "" if before else tr("Plan, change a barrier or a threshold, and plan again to see its price."), "hint"
            )
