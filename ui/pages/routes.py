"""The routes, and the tools that edit them."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsExpression, QgsFeatureRequest
from qgis.PyQt.QtWidgets import QComboBox, QVBoxLayout, QWidget

from ...gis.style.layers import FOCUS
from ...solver.language import later, tr
from ..actions.route_edits import RouteEdits
from ..widgets.basic import narrow, row, tool_button
from ..widgets.record_table import RecordTable
from ..workbench import Workbench

_PROBLEMS = {
    "overload": later("overloaded"),
    "too_many_stops": later("too many stops"),
    "too_long": later("too long"),
    "straddles": later("straddles a barrier"),
    "no_crossing": later("no known crossing"),
}


class RoutesPage(QWidget):
    """The Routes tab: a table of the routes, under the buttons that edit them."""

    def __init__(self, workbench: Workbench, iface: Any) -> None:
        super().__init__()
        self._bench, self._iface, self._edits = workbench, iface, RouteEdits(workbench)
        self.table = RecordTable(
            "routes_table",
            [
                ("route", tr("Route"), ""),
                ("stops", tr("Stops"), ",d"),
                ("load", tr("Load"), ",.8g"),
                ("km", tr("km"), ",.1f"),
                ("hours", tr("h"), ".1f"),
                ("cost", tr("Cost"), ",.0f"),
                ("state", tr("State"), ""),
            ],
        )
        self._target = narrow(QComboBox())
        self._target.setObjectName("move_target")
        self._target.setAccessibleName(tr("Move to"))
        edits = self._edits
        self._buttons = [
            tool_button(
                "select_stops",
                "mActionSelectRectangle",
                tr("Select stops"),
                self._select_stops,
                tr("Click or drag on the map."),
            ),
            tool_button(
                "move_stops",
                "mActionMoveFeaturePoint",
                tr("Move to"),
                self._move,
                tr("Move the selected stops to this route."),
            ),
            tool_button(
                "lock_routes",
                "locked",
                tr("Lock or unlock the selected routes. Planning leaves a locked route as it is."),
                lambda: edits.toggle_lock(self.table.selected()),
            ),
            tool_button("undo_edit", "mActionUndo", tr("Undo"), edits.undo),
            tool_button("redo_edit", "mActionRedo", tr("Redo"), edits.redo),
        ]
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 4)
        layout.addWidget(row(*self._buttons[:2], self._target, *self._buttons[2:], stretched=[2]))
        layout.addWidget(self.table)
        workbench.updated.connect(self._refresh)
        workbench.background.changed.connect(self._enable)
        self.table.chosen.connect(self._bring_forward)
        self.table.activated.connect(self._zoom)
        self._enable()

    def _refresh(self) -> None:
        state, feature_set = self._bench.state, self._bench.results.feature_sets.get("routes")
        records, outdated = feature_set.records() if feature_set else [], set(state.outdated())
        for record in records:
            flags = {tr("locked"): record["route"] in state.locked, tr("outdated"): record["route"] in outdated}
            states = [state for state, holds in flags.items() if holds] + [
                tr(_PROBLEMS[code]) for code in record["problems"].split()
            ]
            if record.get("steps"):
                states.append(tr("◆ steps: {count}", count=record["steps"]))
            record.update(
                state=", ".join(states), colour="#9a9a9a" if record["route"] in outdated else record["colour"]
            )
        self.table.show_records(records, self._bench.results.layer("routes"))
        chosen = self._target.currentData()
        self._target.clear()
        for name in sorted(state.routes):
            self._target.addItem(name, name)
        self._target.addItem(tr("A new route"), "")
        self._target.setCurrentIndex(max(self._target.findData(chosen), 0))
        self._enable()

    def _enable(self) -> None:
        ready = bool(self._bench.state.routes) and self._bench.background.kind in ("", "divide")
        for button, more in zip(
            self._buttons, (True, True, self.table.selected(), self._edits.done, self._edits.undone)
        ):
            button.setEnabled(ready and bool(more))

    def _bring_forward(self) -> None:
        names = self.table.selected()
        self._bench.results.set_variable(("routes", "stops"), FOCUS, names[0] if len(names) == 1 else "")
        if len(names) == 1:
            self._target.setCurrentIndex(self._target.findData(names[0]))
        self._enable()

    def _zoom(self) -> None:
        """Zoom to the selected route's stops, without its long legs."""
        layer, names = self._bench.results.layer("stops"), self.table.selected()
        if layer is not None and names:
            request = QgsFeatureRequest(QgsExpression(QgsExpression.createFieldEqualityExpression("route", names[0])))
            self._iface.mapCanvas().zoomToFeatureIds(layer, [feature.id() for feature in layer.getFeatures(request)])

    def _select_stops(self) -> None:
        if (layer := self._bench.results.layer("stops")) is not None:
            self._iface.setActiveLayer(layer)
            self._iface.actionSelectRectangle().trigger()

    def _move(self) -> None:
        if keys := self._edits.selected_keys():
            self._edits.move(keys, self._target.currentData())
        else:
            self._bench.said.emit(tr("Select stops on the map first."), [])
