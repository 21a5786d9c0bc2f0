"""Moving stops, reordering them and locking routes by hand."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Collection, Sequence
from typing import Callable, NamedTuple

from qgis.core import QgsProject

from ...gis.read.numbers import as_text
from ...gis.read.table import listed
from ...gis.results.duties import Duty, day_name, whole_cycles
from ...gis.results.route_words import problems, problems_of
from ...solver.language import tr
from ...solver.model.results import Plan, Route
from ..state.map_update import MapUpdate
from ..state.stop_index import StopIndex
from ..workbench import Workbench
from .insertion import Visit, inserted
from .route_trials import Routes, RouteTrials

_MOST_NAMED = 3


class Move(NamedTuple):
    """Stops that go to the route `target`: before its stop at `place`, or without one where each adds least.

    `duty` is that of a target that is new.
    """

    visits: tuple[Visit, ...]
    target: str
    place: int | None = None
    duty: Duty | None = None


class RouteEdits:
    """The planner's moves and locks. An edit enters the history once it is priced, and not if cancelled."""

    def __init__(self, workbench: Workbench) -> None:
        self._bench, self.trials = workbench, RouteTrials(workbench)

    def selected_visits(self) -> tuple[Visit, ...]:
        """The stops that are selected on the map."""
        layer = self._bench.results.layer("stops")
        stops = () if layer is None else layer.getSelectedFeatures()
        return tuple(sorted(Visit(stop["route"], stop["seq"] - 1) for stop in stops))

    def to_new_route(self, visits: tuple[Visit, ...], is_further_trip: bool) -> Move:
        """The move to a new route on the first stop's day: its vehicle's last trip, or another vehicle's first."""
        duties = self._bench.duties()
        if (duty := duties.get(visits[0].route)) is not None:
            last = max(each.trip for each in duties.values() if (each.vehicle, each.day) == (duty.vehicle, duty.day))
            duty = duty._replace(trip=last + 1) if is_further_trip else Duty(day=duty.day)
        return Move(visits, self._new_name(), duty=duty)

    def to_shift(self, visits: tuple[Visit, ...], vehicle: str, day: int, taken: Collection[str] = ()) -> Move:
        """The move to a vehicle's day: to its lightest other trip, or to a new route if it is free then."""
        own = [each for each in self._bench.results.feature_sets["routes"].records() if each["vehicle"] == vehicle]
        if trips := [each for each in own if (each.get("day") or 0) == day]:
            sources = {visit.route for visit in visits}
            return Move(visits, min(trips, key=lambda each: (each["route"] in sources, each["load"]))["route"])
        return Move(visits, self._new_name(taken), duty=Duty(vehicle, day, 1, own[0]["type"] or ""))

    def to_day(self, visits: Sequence[Visit], day: int) -> list[Move]:
        """The moves that take these stops to another day, each with its own vehicle."""
        duties, moves = self._bench.duties(), list[Move]()
        leaving = [visit for visit in visits if duties[visit.route].day != day]
        for vehicle in dict.fromkeys(duties[visit.route].vehicle for visit in leaving):
            own = tuple(visit for visit in leaving if duties[visit.route].vehicle == vehicle)
            moves.append(self.to_shift(own, vehicle, day, [move.target for move in moves]))
        return moves

    def refusal(self, *moves: Move) -> str:
        """Why the moves cannot be made; empty if they can."""
        state = self._bench.state
        duties = self._duties(moves)
        if locked := sorted(set(whole_cycles(_touched(moves), duties)).intersection(state.locked)):
            return tr("Route {route} is locked. Unlock it first.", route=locked[0])
        leaving = {visit for move in moves for visit in move.visits}
        arriving = [state.routes[route][place] for route, place in leaving]
        for move in moves:
            day = duties.get(move.target, Duty()).day
            others = [name for name, duty in duties.items() if duty.day == day] if day else [move.target]
            staying = (
                key for name in others for k, key in enumerate(state.routes.get(name, ())) if (name, k) not in leaving
            )
            visits = Counter(itertools.chain(arriving, staying))
            if any(visits[key] > 1 for key in arriving):
                cycle = state.record["settings"].get("days") or 0
                if day:
                    return tr("A retailer would be visited twice on {day}.", day=day_name(day, cycle, short=True))
                return tr("Route {route} would visit a retailer twice.", route=move.target)
        return ""

    def move(self, *moves: Move, resequence: bool = False) -> None:
        """Make moves that share no route. The other stops keep their order, unless they are to be sequenced anew."""
        if refusal := self.refusal(*moves):
            self._bench.said.emit(refusal, [])
        elif (routes := self._after(moves)).stops != self._bench.state.routes:
            self._price(tr("Move stops"), routes, _touched(moves), resequence, self._told(moves))
        elif resequence:
            self._bench.said.emit(tr("Those stops are there already."), [])

    def preview(self, move: Move, show: Callable[[float, str], None]) -> None:
        """Have `show` told what the move would add to the cost, and which limits its target's day would break."""
        cost = self._bench.state.summaries["now"]["total_cost"]

        def priced(plan: Plan) -> None:
            show(plan.total_cost - cost, _faults(plan.routes, move.target))

        self.trials.price(self._after([move]), priced)

    def resequence(self, names: Collection[str]) -> None:
        bench = self._bench
        if locked := sorted(set(names).intersection(bench.state.locked)):
            bench.said.emit(tr("Route {route} is locked. Unlock it first.", route=locked[0]), [])
        else:
            self._price(tr("Find the best order"), Routes(bench.state.routes, bench.duties()), names, True)

    def toggle_lock(self, names: Collection[str]) -> None:
        """Lock or unlock these routes, and with them the others of their vehicles."""
        bench, locked = self._bench, set(self._bench.state.locked)
        together, is_locked = whole_cycles(names, bench.duties()), locked.issuperset(names)
        bench.history.add(bench.snapshot(tr("Lock or unlock")))
        bench.state.locked = sorted(locked.difference(together) if is_locked else locked.union(together))
        QgsProject.instance().setDirty(True)
        bench.updated.emit()
        if len(together) > len(names):
            news = tr("A vehicle's routes are locked together: {routes}.", routes=listed(sorted(together), 8))
            bench.said.emit("" if is_locked else news, [])

    def _told(self, moves: Sequence[Move]) -> str:
        """Which shops go where, in words."""
        index, lines = StopIndex(self._bench.results.feature_sets["stops"]), []
        for move in moves[:_MOST_NAMED]:
            records = index.records([index.by_route[route][place] for route, place in move.visits[: _MOST_NAMED + 1]])
            names = [f"{as_text(each['fields']['id'])} {each['name']}".strip() for each in records]
            shops = ", ".join(names[:_MOST_NAMED]) + ", …" * (len(names) > _MOST_NAMED)
            sources = listed(sorted({visit.route for visit in move.visits}), _MOST_NAMED)
            if {visit.route for visit in move.visits} == {move.target}:
                lines.append(tr("Moved {shops} within {route}.", shops=shops, route=move.target))
            else:
                lines.append(
                    tr("Moved {shops} from {source} to {route}.", shops=shops, source=sources, route=move.target)
                )
        return " ".join(lines)

    def _new_name(self, taken: Collection[str] = ()) -> str:
        used = {*self._bench.state.routes, *taken}
        return next(name for k in itertools.count(1) if (name := f"N-{k:02d}") not in used)

    def _duties(self, moves: Sequence[Move]) -> dict[str, Duty]:
        return self._bench.duties() | {move.target: move.duty for move in moves if move.duty is not None}

    def _price(self, title: str, routes: Routes, touched: Collection[str], resequence: bool, told: str = "") -> None:
        bench = self._bench
        before, cost = bench.snapshot(title), bench.state.summaries["now"]["total_cost"]

        def arrive(update: MapUpdate) -> None:
            bench.history.add(before)
            bench.state.edited = sorted({*bench.state.edited, *touched})
            change = update.record["summary"]["total_cost"] - cost
            affected, records = whole_cycles(touched, bench.duties()), bench.results.feature_sets["routes"].records()
            broken = {each["route"]: words for each in records if (words := problems(each))}
            news = [told, tr("The cost changed by {change:+,.2f}.", change=change)]
            # The warnings name only the first routes that break a limit, which may be others.
            if broken.keys() - affected:
                news += [f"⚠ {name}: {broken[name]}" for name in affected if name in broken][:_MOST_NAMED]
            bench.said.emit(" ".join(news).strip(), update.warnings)

        ready = None if resequence else self.trials.result_of(routes)
        bench.reprice(routes.stops, touched if resequence else (), arrive, ready, routes.duties)

    def _after(self, moves: Sequence[Move]) -> Routes:
        routes, leaving = self._bench.state.routes, {visit for move in moves for visit in move.visits}
        visits = {name: [Visit(name, k) for k in range(len(routes.get(name, ())))] for name in _touched(moves)}
        tours = {name: [visit for visit in each if visit not in leaving] for name, each in visits.items()}
        for move in moves:
            tour = tours[move.target]
            if move.place is None and tour:
                tour[:] = inserted(tour, move.visits, self._bench.results.feature_sets)
            else:
                place = sum(visit.place < (move.place or 0) for visit in tour)
                tour[place:place] = move.visits
        changed = {name: [routes[route][k] for route, k in each] for name, each in sorted(tours.items())}
        return Routes(routes | changed, self._duties(moves))


def _faults(routes: Sequence[Route], name: str) -> str:
    """In words, the limits that this route breaks, and that its vehicle's other trips on that day do."""
    shift = {(route.vehicle, route.day) for route in routes if route.name == name and route.vehicle}
    found = []
    for route in (route for route in routes if route.name == name or (route.vehicle, route.day) in shift):
        if words := problems_of(route):
            found.append(words if route.name == name else f"{route.name}: {words}")
    return "\n".join(found)


def _touched(moves: Sequence[Move]) -> set[str]:
    return {name for move in moves for name in (move.target, *(visit.route for visit in move.visits))}
