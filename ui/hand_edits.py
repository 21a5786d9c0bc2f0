"""Moving stops and locking routes by hand, with undo and redo."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QObject

from ..solver.language import tr
from .delivery import Delivery
from .workbench import Workbench


class _State(NamedTuple):
    routes: dict[str, list[str]]
    locked: list[str]


class HandEdits(QObject):
    """An edit is entered in the history only once it has been priced, so a cancelled one leaves no trace."""

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._bench = workbench
        self.done: list[_State] = []
        self.undone: list[_State] = []
        workbench.planned.connect(self._forget)

    def selected_keys(self) -> list[str]:
        layer, routes = self._bench.results.layer("stops"), self._bench.document.routes
        return [] if layer is None else [routes[stop["route"]][stop["seq"] - 1] for stop in layer.getSelectedFeatures()]

    def move(self, keys: Collection[str], target: str) -> None:
        """Without a `target`, to a new route."""
        state, moved = self._state(), set(keys)
        target = target or next(
            name for k in range(1, 2 + len(state.routes)) if (name := f"N-{k:02d}") not in state.routes
        )
        changed = {target} | {name for name, stops in state.routes.items() if moved.intersection(stops)}
        if locked := sorted(changed & set(state.locked)):
            self._bench.said.emit(tr("Route {route} is locked. Unlock it first.", route=locked[0]), [])
            return
        routes = {name: [key for key in stops if key not in moved] for name, stops in state.routes.items()}
        routes[target] = routes.get(target, []) + sorted(moved)
        self._go(state._replace(routes=routes), changed, None, self.done)

    def toggle_lock(self, names: Collection[str]) -> None:
        state = self._state()
        locked = set(state.locked) - set(names) if set(names) <= set(state.locked) else {*state.locked, *names}
        self._go(state._replace(locked=sorted(locked)), (), None, self.done)

    def undo(self) -> None:
        self._go(self.done[-1], (), self.done, self.undone)

    def redo(self) -> None:
        self._go(self.undone[-1], (), self.undone, self.done)

    def _go(
        self, target: _State, changed: Collection[str], taken_from: list[_State] | None, put_on: list[_State]
    ) -> None:
        state, cost = self._state(), self._bench.document.summaries["now"]["total_cost"]

        def arrive(delivery: Delivery | None) -> None:
            if taken_from is None:
                self.undone.clear()
            else:
                taken_from.pop()
            put_on.append(state)
            self._bench.document.locked = target.locked
            QgsProject.instance().setDirty(True)
            self._bench.updated.emit()
            if delivery is not None:
                change = delivery.record["summary"]["total_cost"] - cost
                self._bench.said.emit(tr("The cost changed by {change:+,.2f}.", change=change), delivery.warnings)

        if target.routes == state.routes:
            arrive(None)
        else:
            self._bench.reprice(target.routes, changed, arrive)

    def _state(self) -> _State:
        return _State(self._bench.document.routes, list(self._bench.document.locked))

    def _forget(self) -> None:
        self.done.clear()
        self.undone.clear()
        self._bench.updated.emit()
