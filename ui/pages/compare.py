"""This plan beside the one before, and beside today's routes."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem, QVBoxLayout, QWidget

from ...gis.results.report import FIGURES, regions_line, saving_line, vehicles_in
from ...solver.language import tr
from ..widgets.basic import Note, row, tool_button
from ..workbench import Workbench
from .region_comparison import comparison_button

_ROWS = [name for name in FIGURES if name not in ("retailers", "served")]


class ComparePage(QWidget):
    """The Compare tab: the totals of today's routes, the plan before and the plan now."""

    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self._bench, self._note = workbench, Note()
        self._note.setObjectName("compare_note")
        self._table = QTableWidget(len(_ROWS), 0)
        self._table.setObjectName("compare_table")
        self._table.setVerticalHeaderLabels([tr(FIGURES[name]) for name in _ROWS])
        self._table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self._table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self._table.setTabKeyNavigation(False)
        tip = tr("Draw and cost the routes that are driven today.")
        self._price = tool_button("price_today", "mActionSum", tr("Price today's routes"), workbench.price_today, tip)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 4)
        for widget in (self._table, self._note, row(self._price, comparison_button(workbench), None)):
            layout.addWidget(widget)
        workbench.updated.connect(self._refresh)
        workbench.background.changed.connect(
            lambda: self._price.setEnabled(workbench.background.kind in ("", "divide"))
        )

    def _refresh(self) -> None:
        state = self._bench.state
        now, before, today = map(_whole, (state.plan.summary, *map(state.compared.get, ("before", "today"))))
        # While today's routes are on the map, the plan is the one that they took the place of.
        plan, before = (before, None) if now == today else (now, None if before == today else before)
        if state.is_new_day:
            plan = None
        columns = [
            (tr("Yesterday"), _whole(state.yesterday.plan.summary if state.yesterday else None), ",.0f"),
            (tr("Today"), today, ",.0f"),
            (tr("Before"), before, ",.0f"),
            (tr("Plan"), plan, ",.0f"),
            (tr("Given regions"), state.region_prices.get("given"), ",.0f"),
            (tr("Our regions"), state.region_prices.get("ours"), ",.0f"),
        ]
        # A change is always the plan less the other, as in the line under the table.
        for title, other in ((tr("Against today"), today), (tr("Against before"), before)):
            if plan and other:
                columns.append((title, {name: plan.get(name, 0) - other.get(name, 0) for name in _ROWS}, "+,.0f"))
        shown = [(title, summary, form) for title, summary, form in columns if summary]
        is_needless = {
            "routes": all(summary["routes"] == summary.get("vehicles") for _, summary, _ in shown),
            "time_cost": not any(summary.get("time_cost") for _, summary, _ in shown),
        }
        for name, is_hidden in is_needless.items():
            self._table.setRowHidden(_ROWS.index(name), is_hidden)
        self._table.setColumnCount(len(shown))
        modes = QHeaderView.ResizeMode
        self._table.horizontalHeader().setSectionResizeMode(modes.Stretch if len(shown) < 5 else modes.ResizeToContents)
        self._table.setHorizontalHeaderLabels([title.replace(" ", "\n") for title, _, _ in shown])
        for index, (_, summary, form) in enumerate(shown):
            for line, name in enumerate(_ROWS):
                item = QTableWidgetItem(format(summary[name], form) if round(summary.get(name, 0)) else "0")
                item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                self._table.setItem(line, index, item)
        if state.region_prices:
            self._note.say(regions_line(**state.region_prices))
        elif plan and today:
            self._note.say(saving_line(today, plan))
        else:
            self._note.say(
                "" if before else tr("Plan, change a barrier or a threshold, and plan again to see its price."), "hint"
            )


def _whole(summary: Mapping[str, Any] | None) -> dict[str, Any] | None:
    """The summary with its vehicles, which one that version 1.0 stored lacks."""
    return {**summary, "vehicles": vehicles_in(summary)} if summary else None
