"""The list of scenarios, with its buttons. The map shows the one that is picked."""

from __future__ import annotations

from typing import Any, Callable

from qgis.PyQt.QtCore import QSignalBlocker, Qt, QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from ...solver.language import tr
from ..actions.scenarios import Scenarios
from ..canvas.scenario_view import ScenarioView
from ..state.scenario import Scenario
from ..widgets.basic import Note, row, tool_button
from ..workbench import Workbench

_MOST_LINES = 5


class ScenarioList(QWidget):
    """The scenarios, and the working plan in bold. Those that are ticked are compared."""

    looked_at = pyqtSignal()

    def __init__(self, workbench: Workbench, canvas: Any) -> None:
        super().__init__()
        self._bench, self.scenarios = workbench, Scenarios(workbench, self)
        self._view, self._list, self._note = ScenarioView(workbench, canvas), QListWidget(), Note()
        self._listed: tuple = ()
        self._list.setObjectName("scenarios")
        self._list.setAccessibleName(tr("Scenarios"))
        self._list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._note.setObjectName("scenario_note")
        acts, tip = self.scenarios, tr("Keep the working plan under a name, with all that it was made from.")
        self._keep = tool_button("keep_scenario", "mActionNewBookmark", tr("Keep…"), acts.keep, tip)
        tip = tr("Bring back this plan, with its settings, depot, vehicles, barriers and decisions.")
        self._work = tool_button("work_on_scenario", "mActionReload", tr("Work on it"), self._on(acts.work_on), tip)
        self._rename = tool_button("rename_scenario", "mActionToggleEditing", tr("Rename"), self._on(acts.rename))
        self._delete = tool_button("delete_scenario", "mActionDeleteSelected", tr("Delete"), self._on(acts.delete))
        tip = tr("One page with the maps and figures of the ticked scenarios, or a workbook.")
        self._print = tool_button("print_comparison", "mActionFilePrint", tr("Print…"), acts.print, tip)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        for widget in (
            row(self._keep, self._work, self._rename, self._delete, None, self._print),
            self._list,
            self._note,
        ):
            layout.addWidget(widget)
        self._list.currentRowChanged.connect(self._picked)
        self._list.itemChanged.connect(self._ticked)
        workbench.updated.connect(self._refresh)
        workbench.background.changed.connect(self._enable)

    def shut_down(self) -> None:
        self._view.show(None)

    def hideEvent(self, event: Any) -> None:
        """The other tabs are about the working plan, and so must the map be."""
        self._pick_working()
        super().hideEvent(event)

    def on_the_map(self) -> Scenario | None:
        """The scenario that the map shows in place of the working plan."""
        picked = self._chosen()
        return None if picked is self.scenarios.working() else picked

    def _on(self, act: Callable[[Scenario], None]) -> Callable[[], None]:
        return lambda: act(picked) if (picked := self._chosen()) else None

    def _chosen(self) -> Scenario | None:
        scenarios, line = self._bench.state.scenarios, self._list.currentRow()
        return scenarios[line] if 0 <= line < len(scenarios) else None

    def _refresh(self) -> None:
        state = self._bench.state
        if self._listed and self._listed[0] is state.scenarios and self._listed[1] is state.plan:
            return
        is_same_plan = (
            bool(self._listed) and self._listed[1] is state.plan and len(self._listed[0]) == len(state.scenarios)
        )
        self._listed, working, line = (state.scenarios, state.plan), self.scenarios.working(), self._list.currentRow()
        with QSignalBlocker(self._list):
            self._list.clear()
            for each in state.scenarios:
                item = self._add(
                    tr("{name} (the working plan)", name=each.name) if each is working else each.name, each is working
                )
                item.setCheckState(Qt.CheckState.Checked if each.is_compared else Qt.CheckState.Unchecked)
            if working is None and state.plan.routes:
                self._add(tr("The working plan, not yet kept"), True)
            self._list.setCurrentRow(line if is_same_plan else self._working_line())
        lines = range(min(self._list.count(), _MOST_LINES))
        self._list.setFixedHeight(sum(map(self._list.sizeHintForRow, lines)) + 2 * self._list.frameWidth() + 2)
        # It was scrolled to its current line while it was still lower.
        self._list.scrollToTop()
        self._list.scrollToItem(self._list.currentItem())
        self._list.setVisible(bool(state.scenarios))
        self._picked()

    def _add(self, text: str, is_bold: bool) -> QListWidgetItem:
        item = QListWidgetItem(text, self._list)
        font = item.font()
        font.setBold(is_bold)
        item.setFont(font)
        return item

    def _working_line(self) -> int:
        scenarios, working = self._bench.state.scenarios, self.scenarios.working()
        return scenarios.index(working) if working else len(scenarios)

    def _pick_working(self) -> None:
        self._list.setCurrentRow(self._working_line())

    def _picked(self, *_: object) -> None:
        shown = self.on_the_map()
        self._view.show(shown)
        hint = tr(
            "The map shows “{name}” while this tab is open. “Work on it” makes it the working plan.",
            name=shown and shown.name,
        )
        self._note.say(hint if shown else "", "hint")
        self._enable()
        self.looked_at.emit()

    def _ticked(self, item: QListWidgetItem) -> None:
        scenario, is_ticked = (
            self._bench.state.scenarios[self._list.row(item)],
            item.checkState() == Qt.CheckState.Checked,
        )
        # Not at once: the list is made anew, and Qt is not yet done with its item.
        QTimer.singleShot(0, lambda: self.scenarios.tick(scenario, is_ticked))

    def _enable(self) -> None:
        state, is_free = self._bench.state, self._bench.background.kind in ("", "divide")
        has_plan = bool(state.plan.routes) and not state.is_new_day
        self._keep.setEnabled(is_free and has_plan)
        for button in (self._work, self._rename, self._delete):
            button.setEnabled(is_free and self._chosen() is not None)
        count = sum(each.is_compared for each in state.scenarios) + (has_plan and self.scenarios.working() is None)
        self._print.setEnabled(not self._bench.background.kind and count > 1)
