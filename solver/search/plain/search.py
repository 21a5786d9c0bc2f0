"""Loads a table's routes into the kernels, and reads them back."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...kernels.plain.anneal import anneal, reinsert
from ...kernels.plain.state import (
    COST,
    IN_USE,
    NOWHERE,
    STRAIN,
    SearchRules,
    SearchState,
    find_spares,
    measure_spread,
    strain,
)
from ...kernels.rng import MODULUS
from ...routing.units import PER_METRE, UNLIMITED
from ..budget import TOLERANCES
from .draft import DraftRoute
from .table import DraftTable

_PLAIN_ITERATIONS_AT_ONCE = 100
_MOVE_PRICE_IN_GAPS = 6.0


class PlainSearch:
    """A search in progress on one table: Python's handle on the kernels' state and rules.

    `current_route_of` gives each retailer the name of the route that it should keep, where there is one.
    """

    def __init__(
        self,
        table: DraftTable,
        drafts: Sequence[DraftRoute],
        seed: int,
        current_route_of: np.ndarray | None = None,
    ) -> None:
        self.table, self.engine, self._current_route_of = table, table.engine, current_route_of
        problem, prices, count = table.problem, table.problem.settings, len(table.stops)
        self._near = table.near
        self._rng = self.engine.ints([1 + seed % (MODULUS - 1)])
        self._tolerances = self.engine.floats(TOLERANCES)
        self._everyone = self.engine.ints(np.arange(count))
        # What going from a stop to its neighbour costs: the scale of all temperatures and penalties.
        self.gap_price = table.usual_gap * ((prices.km_cost or prices.spread_cost) / 1000 / PER_METRE) or 1e-3
        route_size = count / len(drafts)
        longest = int(np.clip(route_size, 2, 10))
        self.rules = SearchRules(
            capacity=problem.fleet.largest.most_demand,
            most_stops=problem.fleet.largest.most_stops,
            most_time=problem.fleet.largest.longest,
            most_routes=UNLIMITED,
            timed=problem.is_timed,
            travel_price=table.km_price / 1000 / PER_METRE,
            spread_price=prices.spread_cost / 1000,
            vehicle_price=prices.vehicle_cost,
            move_price=0.0 if current_route_of is None else _MOVE_PRICE_IN_GAPS * self.gap_price,
            strain_price=0.0,
            per_load=0.0,
            per_stop=0.0,
            per_time=0.0,
            low=0.0,
            high=0.0,
            longest_string=longest,
            most_strings=40 / (1 + longest) - 1,
            candidates=min(self._near.shape[1], 12 if route_size > 40 else 24),
        )
        self._slot_depots = np.empty(0, dtype=np.int64)
        self.load(drafts)

    @property
    def cost(self) -> float:
        return float(self.state.totals[COST])

    @property
    def strain(self) -> float:
        return float(self.state.totals[STRAIN])

    def load(self, drafts: Sequence[DraftRoute], spares: int = 0) -> None:
        """Start again from these routes, with room for a few more routes from each depot."""
        table, ints, floats = self.table, self.engine.ints, self.engine.floats
        count, problem = len(table.stops), table.problem
        spares = spares or 2 + len(drafts) // 10
        depots = np.append([draft.depot for draft in drafts], np.repeat(np.arange(len(table.depots)), spares))
        depots = depots.astype(np.int64)
        slots = len(depots)
        if len(table.depots) == 1 and slots <= len(self._slot_depots):
            depots, slots = self._slot_depots, len(self._slot_depots)
        if not np.array_equal(depots, self._slot_depots):
            self._slot_depots = depots
            self._distance = self._by_node(table.distance)
            self._time = self._distance if table.time is None else self._by_node(table.time)
        self._names = [draft.name for draft in drafts] + [""] * (slots - len(drafts))

        after = np.arange(count + slots)
        route = after - count
        for slot, draft in enumerate(drafts):
            ring = np.append(count + slot, table.rows(draft.stops))
            after[ring], route[ring] = np.roll(ring, -1), slot
        home = np.full(count, NOWHERE)
        if self._current_route_of is not None:
            slot_of = {name: slot for slot, name in enumerate(self._names) if name}
            home = np.array([slot_of.get(name, NOWHERE) for name in self._current_route_of[table.stops]])
        demand = problem.demand[table.stops]
        load = np.zeros(slots, dtype=np.int64)
        np.add.at(load, route[:count], demand)
        durations = [table.duration(draft) if problem.is_timed else 0 for draft in drafts] + [0] * (slots - len(drafts))
        xy = table.xy - table.xy[0]
        by_stop = {
            name: ints(np.zeros(count)) for name in ("removed", "removed_after", "removed_from", "queue", "queue_key")
        }
        by_route = {
            name: ints(np.zeros(slots))
            for name in ("touched", "is_touched", "has_changed", "cut_at", "old_load", "old_count", "old_duration")
        }
        shape = {name: floats(np.zeros(slots)) for name in ("spread", "centre_x", "centre_y", "lean_x", "lean_y")}
        state = SearchState(
            stop_count=count,
            slots=slots,
            distance=self._distance,
            time=self._time,
            near=self.engine.matrix(self._near),
            rng=self._rng,
            counters=ints([0, 0, 0, len(drafts)]),
            totals=floats([0.0, 0.0]),
            after=ints(after),
            before=ints(np.argsort(after)),
            route=ints(route),
            x=floats(xy[:, 0]),
            y=floats(xy[:, 1]),
            demand=ints(demand),
            service=ints(problem.service[table.stops] * problem.is_timed),
            home=ints(home),
            remoteness=ints(table.distance[table.depots, :count].min(axis=0)),
            load=ints(load),
            count=ints(np.bincount(route[:count], minlength=slots)),
            duration=ints(durations),
            depot=ints(depots),
            spare=ints(np.zeros(len(table.depots))),
            **by_stop,
            **by_route,
            **shape,
        )
        self.state = self.engine.record(state)
        self.engine.kernel(find_spares)(self.state)
        for slot in range(len(drafts)):
            self.engine.kernel(measure_spread)(self.state, slot, True)
        moved = int(((home != NOWHERE) & (home != route[:count])).sum())
        self.state.totals[COST] = sum(map(table.cost, drafts)) + self.rules.move_price * moved
        self.use(self.rules)

    def use(self, rules: SearchRules) -> None:
        """Go on under these rules."""
        self.rules, self._rules = rules, self.engine.record(rules)
        self.state.totals[STRAIN] = self.strains().sum()

    def strains(self) -> np.ndarray:
        state = self.state
        if self.rules.strain_price == 0:
            return np.zeros(state.slots)
        columns = (np.asarray(column).tolist() for column in (state.load, state.count, state.duration))
        return np.array([strain(self.rules, *route) for route in zip(*columns)])

    def iterate(self, count: int, temperature: float, seeds: np.ndarray | None = None) -> None:
        """Ruin and recreate `count` times round the `seeds`, or anywhere. `temperature` is in units of `gap_price`."""
        where = self._everyone if seeds is None else self.engine.ints(seeds)
        take_iterations, heat = self.engine.kernel(anneal), temperature * self.gap_price
        at_once = max(count, 1) if self.engine.is_compiled else _PLAIN_ITERATIONS_AT_ONCE
        for done in range(0, count, at_once):
            self.table.progress.check()
            take_iterations(self.state, self._rules, where, min(at_once, count - done), heat, self._tolerances)

    def reinsert(self, row: int) -> bool:
        return self.engine.kernel(reinsert)(self.state, self._rules, row)

    @property
    def routes_in_use(self) -> int:
        return int(self.state.counters[IN_USE])

    def snapshot(self) -> Any:
        return self.state.after.copy()

    def drafts(self, snapshot: Any = None) -> list[DraftRoute]:
        """The routes as they are now, or as they were at the snapshot."""
        after, count = np.asarray(self.state.after if snapshot is None else snapshot).tolist(), self.state.stop_count
        found = []
        for slot, (depot, name) in enumerate(zip(self._slot_depots.tolist(), self._names)):
            rows, node = [], after[count + slot]
            while node < count:
                rows.append(node)
                node = after[node]
            if rows:
                found.append(DraftRoute(self.table.stops[rows], depot, name))
        return found

    def _by_node(self, legs: np.ndarray) -> Any:
        count = len(self.table.stops)
        depots = self.table.depots[self._slot_depots]
        full = np.zeros((count + len(depots),) * 2, dtype=np.int32)
        full[:count, :count] = legs[:count, :count]
        full[count:, :count], full[:count, count:] = legs[depots, :count], legs[:count, depots]
        return self.engine.matrix(full)

    def borderland(self, routes: np.ndarray) -> np.ndarray:
        """The stops of these routes that have another route near them; all their stops if none has."""
        route = np.asarray(self.state.route)[: self.state.stop_count]
        rows = np.flatnonzero(routes[route])
        for width in (6, self._near.shape[1]):
            beside_another = (route[self._near[rows, :width]] != route[rows, None]).any(axis=1)
            if beside_another.any():
                return rows[beside_another]
        return rows
