"""Moving stops, reordering them and locking routes by hand."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from typing import Callable, NamedTuple

import numpy as np
from qgis.core import QgsProject

from ...gis.feature_set import vertices_of
from ...gis.interop.qt import crs_from
from ...solver.language import tr
from ...solver.model.results import Plan
from ..state.map_update import MapUpdate
from ..state.stop_index import rows_by_route
from ..workbench import Workbench
from .route_trials import Routes, RouteTrials


class Visit(NamedTuple):
    """A stop, by its route and its place on it, from 0."""

    route: str
    place: int


class Move(NamedTuple):
    """Stops that go to the route `target`: before its stop at `place`, or without one where each adds least."""

    visits: tuple[Visit, ...]
    target: str
    place: int | None = None


class RouteEdits:
    """The planner's moves and locks. An edit enters the history once it is priced, and not if cancelled."""

    def __init__(self, workbench: Workbench) -> None:
        self._bench, self.trials = workbench, RouteTrials(workbench)

    def selected_visits(self) -> tuple[Visit, ...]:
        """The stops that are selected on the map."""
        layer = self._bench.results.layer("stops")
        stops = () if layer is None else layer.getSelectedFeatures()
        return tuple(sorted(Visit(stop["route"], stop["seq"] - 1) for stop in stops))

    def new_name(self) -> str:
        routes = self._bench.state.routes
        return next(name for k in range(1, 2 + len(routes)) if (name := f"N-{k:02d}") not in routes)

    def refusal(self, move: Move) -> str:
        """Why the move cannot be made; empty if it can."""
        state = self._bench.state
        if locked := sorted(_touched(move).intersection(state.locked)):
            return tr("Route {route} is locked. Unlock it first.", route=locked[0])
        arriving = [state.routes[route][place] for route, place in move.visits if route != move.target]
        if len({*arriving, *state.routes.get(move.target, ())}) < len(arriving) + len(
            state.routes.get(move.target, ())
        ):
            return tr("Route {route} would visit a retailer twice.", route=move.target)
        return ""

    def move(self, move: Move, resequence: bool = False) -> None:
        """Make the move. The other stops keep their order, unless the routes are to be sequenced anew."""
        if refusal := self.refusal(move):
            self._bench.said.emit(refusal, [])
        elif (routes := self._after(move)) != self._bench.state.routes:
            self._price(tr("Move stops"), routes, _touched(move), resequence)

    def preview(self, move: Move, show: Callable[[float, Sequence[str]], None]) -> None:
        """Have `show` told what the move would add to the cost, and which limits its target would break."""
        cost = self._bench.state.summaries["now"]["total_cost"]

        def priced(plan: Plan) -> None:
            show(plan.total_cost - cost, next((each.problems for each in plan.routes if each.name == move.target), ()))

        self.trials.price(self._after(move), priced)

    def resequence(self, names: Collection[str]) -> None:
        if locked := sorted(set(names).intersection(self._bench.state.locked)):
            self._bench.said.emit(tr("Route {route} is locked. Unlock it first.", route=locked[0]), [])
        else:
            self._price(tr("Find the best order"), self._bench.state.routes, names, True)

    def toggle_lock(self, names: Collection[str]) -> None:
        bench, locked = self._bench, set(self._bench.state.locked)
        bench.history.add(bench.snapshot(tr("Lock or unlock")))
        bench.state.locked = sorted(locked.difference(names) if locked.issuperset(names) else locked.union(names))
        QgsProject.instance().setDirty(True)
        bench.updated.emit()

    def _price(self, title: str, routes: Routes, touched: Collection[str], resequence: bool) -> None:
        bench = self._bench
        before, cost = bench.snapshot(title), bench.state.summaries["now"]["total_cost"]

        def arrive(update: MapUpdate) -> None:
            bench.history.add(before)
            bench.state.edited = sorted({*bench.state.edited, *touched})
            change = update.record["summary"]["total_cost"] - cost
            bench.said.emit(tr("The cost changed by {change:+,.2f}.", change=change), update.warnings)

        if resequence:
            bench.reprice(routes, touched, arrive)
        else:
            bench.reprice(routes, (), arrive, self.trials.result_of(routes))

    def _after(self, move: Move) -> Routes:
        routes, leaving = self._bench.state.routes, set(move.visits)
        visits = {name: [Visit(name, k) for k in range(len(routes.get(name, ())))] for name in _touched(move)}
        staying = {name: [visit for visit in each if visit not in leaving] for name, each in visits.items()}
        tour = staying[move.target]
        if move.place is None and tour:
            self._insert_cheaply(tour, move.visits)
        else:
            place = sum(visit.place < (move.place or 0) for visit in tour)
            tour[place:place] = move.visits
        return {**routes, **{name: [routes[route][k] for route, k in each] for name, each in sorted(staying.items())}}

    def _insert_cheaply(self, tour: list[Visit], visits: Sequence[Visit]) -> None:
        """Put each visit into the tour where it adds least, as the crow flies."""
        stops, lines = (self._bench.results.feature_sets[name] for name in ("stops", "routes"))
        rows = rows_by_route(stops)
        depot = vertices_of(lines.geometries[rows_by_route(lines)[tour[0].route][0]] or b"")[0]
        scale = (math.cos(math.radians(depot[1])) if crs_from(stops.crs).isGeographic() else 1.0, 1.0)
        xy = {
            visit: (vertices_of(stops.geometries[rows[visit.route][visit.place]] or b"")[0] - depot) * scale
            for visit in (*tour, *visits)
        }
        for visit in visits:
            way = np.array([(0.0, 0.0), *(xy[each] for each in tour), (0.0, 0.0)])
            away = np.hypot(*(way - xy[visit]).T)
            added = away[:-1] + away[1:] - np.hypot(*np.diff(way, axis=0).T)
            tour.insert(int(added.argmin()), visit)


def _touched(move: Move) -> set[str]:
    return {move.target, *(visit.route for visit in move.visits)}
