"""Moving stops and locking routes by hand, with undo and redo."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QObject

from ...solver.language import tr
from ..state.map_update import MapUpdate
from ..workbench import Workbench


class _Snapshot(NamedTuple):
    """The routes and locks at one point of the undo history."""

    routes: dict[str, list[str]]
    locked: list[str]


class RouteEdits(QObject):
    """The planner's moves and locks, with their undo history.

    An edit is entered in the history only once it has been priced, so a cancelled one leaves no trace.
    """

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._bench = workbench
        self.done: list[_Snapshot] = []
        self.undone: list[_Snapshot] = []
        workbench.planned.connect(self._forget)

    def selected_keys(self) -> list[str]:
        layer, routes = self._bench.results.layer("stops"), self._bench.state.routes
        return [] if layer is None else [routes[stop["route"]][stop["seq"] - 1] for stop in layer.getSelectedFeatures()]

    def move(self, keys: Collection[str], target: str) -> None:
        """Move these retailers to the route `target`, or to a new route if that is empty."""
        state, moved = self._snapshot(), set(keys)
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
        state = self._snapshot()
        locked = set(state.locked) - set(names) if set(names) <= set(state.locked) else {*state.locked, *names}
        self._go(state._replace(locked=sorted(locked)), (), None, self.done)

    def undo(self) -> None:
        self._go(self.done[-1], (), self.done, self.undone)

    def redo(self) -> None:
        self._go(self.undone[-1], (), self.undone, self.done)

    def _go(
        self, target: _Snapshot, changed: Collection[str], taken_from: list[_Snapshot] | None, put_on: list[_Snapshot]
    ) -> None:
        state, cost = self._snapshot(), self._bench.state.summaries["now"]["total_cost"]

        def arrive(update: MapUpdate | None) -> None:
            if taken_from is None:
                self.undone.clear()
            else:
                taken_from.pop()
            put_on.append(state)
            self._bench.state.locked = target.locked
            QgsProject.instance().setDirty(True)
            self._bench.updated.emit()
            if update is not None:
                change = update.record["summary"]["total_cost"] - cost
                self._bench.said.emit(tr("The cost changed by {change:+,.2f}.", change=change), update.warnings)

        if target.routes == state.routes:
            arrive(None)
        else:
            self._bench.reprice(target.routes, changed, arrive)

    def _snapshot(self) -> _Snapshot:
        return _Snapshot(self._bench.state.routes, list(self._bench.state.locked))

    def _forget(self) -> None:
        self.done.clear()
        self.undone.clear()
        self._bench.updated.emit()
