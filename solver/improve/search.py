"""Loads a district's routes into the kernels, and reads them back."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..dice import MODULUS
from ..district import District, Run
from ..terms import PER_METRE, UNLIMITED
from .anneal import anneal, reinsert
from .fleet import COST, IN_USE, NOWHERE, STRAIN, Fleet, Rules, find_spares, measure_spread, strain

_PLAIN_STEPS_AT_ONCE = 100
_TOLERANCES = -np.log((np.arange(256) + 0.5) / 256)
_MOVE_PRICE_IN_GAPS = 6.0


class Search:
    """`today` gives each retailer the name of the route that it should keep, where there is one."""

    def __init__(self, district: District, runs: Sequence[Run], seed: int, today: np.ndarray | None = None) -> None:
        self.district, self.engine, self._today = district, district.engine, today
        terms, prices, count = district.terms, district.terms.settings, len(district.stops)
        self._near = district.near
        self._dice = self.engine.ints([1 + seed % (MODULUS - 1)])
        self._tolerances = self.engine.floats(_TOLERANCES)
        self._everyone = self.engine.ints(np.arange(count))
        travel_price = prices.km_cost / 1000 / PER_METRE
        gaps = district.distance[np.arange(count)[:, None], self._near[:, :3]] if count > 1 else np.zeros(1)
        # What going from a stop to its neighbour costs: the scale of all temperatures and penalties.
        self.gap_price = max(float(gaps.mean()), PER_METRE) * (travel_price or prices.spread_cost / 1000 / PER_METRE)
        self.gap_price = self.gap_price or 1e-3
        route_size = count / len(runs)
        longest = int(np.clip(route_size, 2, 10))
        self.rules = Rules(
            capacity=terms.capacity,
            most_stops=terms.most_stops,
            most_time=terms.most_time,
            most_routes=UNLIMITED,
            timed=terms.timed,
            travel_price=travel_price,
            spread_price=prices.spread_cost / 1000,
            vehicle_price=prices.vehicle_cost,
            move_price=0.0 if today is None else _MOVE_PRICE_IN_GAPS * self.gap_price,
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
        self.load(runs)

    @property
    def cost(self) -> float:
        return float(self.fleet.books[COST])

    @property
    def strain(self) -> float:
        return float(self.fleet.books[STRAIN])

    def load(self, runs: Sequence[Run], spares: int = 0) -> None:
        """Start again from these runs, with room for a few more routes from each depot."""
        district, ints, floats = self.district, self.engine.ints, self.engine.floats
        count, terms = len(district.stops), district.terms
        spares = spares or 2 + len(runs) // 10
        depots = np.append([run.depot for run in runs], np.repeat(np.arange(len(district.depots)), spares))
        depots = depots.astype(np.int64)
        slots = len(depots)
        if len(district.depots) == 1 and slots <= len(self._slot_depots):
            depots, slots = self._slot_depots, len(self._slot_depots)
        if not np.array_equal(depots, self._slot_depots):
            self._slot_depots = depots
            self._distance = self._by_node(district.distance)
            self._time = self._distance if district.time is None else self._by_node(district.time)
        self._names = [run.name for run in runs] + [""] * (slots - len(runs))

        after = np.arange(count + slots)
        route = after - count
        for slot, run in enumerate(runs):
            ring = np.append(count + slot, district.rows(run.stops))
            after[ring], route[ring] = np.roll(ring, -1), slot
        home = np.full(count, NOWHERE)
        if self._today is not None:
            slot_of = {name: slot for slot, name in enumerate(self._names) if name}
            home = np.array([slot_of.get(name, NOWHERE) for name in self._today[district.stops]])
        demand = terms.demand[district.stops]
        load = np.zeros(slots, dtype=np.int64)
        np.add.at(load, route[:count], demand)
        durations = [district.duration(run) if terms.timed else 0 for run in runs] + [0] * (slots - len(runs))
        xy = district.xy - district.xy[0]
        by_stop = {
            name: ints(np.zeros(count)) for name in ("removed", "removed_after", "removed_from", "queue", "queue_key")
        }
        by_route = {
            name: ints(np.zeros(slots))
            for name in ("touched", "is_touched", "has_changed", "cut_at", "old_load", "old_count", "old_duration")
        }
        shape = {name: floats(np.zeros(slots)) for name in ("spread", "centre_x", "centre_y", "lean_x", "lean_y")}
        fleet = Fleet(
            stops=count,
            slots=slots,
            distance=self._distance,
            time=self._time,
            near=self.engine.matrix(self._near),
            dice=self._dice,
            tally=ints([0, 0, 0, len(runs)]),
            books=floats([0.0, 0.0]),
            after=ints(after),
            before=ints(np.argsort(after)),
            route=ints(route),
            x=floats(xy[:, 0]),
            y=floats(xy[:, 1]),
            demand=ints(demand),
            service=ints(terms.service[district.stops] * terms.timed),
            home=ints(home),
            remoteness=ints(district.distance[district.depots, :count].min(axis=0)),
            load=ints(load),
            count=ints(np.bincount(route[:count], minlength=slots)),
            duration=ints(durations),
            depot=ints(depots),
            spare=ints(np.zeros(len(district.depots))),
            **by_stop,
            **by_route,
            **shape,
        )
        self.fleet = self.engine.record(fleet)
        self.engine.kernel(find_spares)(self.fleet)
        for slot in range(len(runs)):
            self.engine.kernel(measure_spread)(self.fleet, slot, True)
        moved = int(((home != NOWHERE) & (home != route[:count])).sum())
        self.fleet.books[COST] = sum(map(district.cost, runs)) + self.rules.move_price * moved
        self.use(self.rules)

    def use(self, rules: Rules) -> None:
        self.rules, self._rules = rules, self.engine.record(rules)
        self.fleet.books[STRAIN] = self.strains().sum()

    def strains(self) -> np.ndarray:
        fleet = self.fleet
        if self.rules.strain_price == 0:
            return np.zeros(fleet.slots)
        columns = (np.asarray(column).tolist() for column in (fleet.load, fleet.count, fleet.duration))
        return np.array([strain(self.rules, *route) for route in zip(*columns)])

    def steps(self, count: int, temperature: float, seeds: np.ndarray | None = None) -> None:
        """`temperature` is in units of `gap_price`."""
        where = self._everyone if seeds is None else self.engine.ints(seeds)
        run, heat = self.engine.kernel(anneal), temperature * self.gap_price
        at_once = max(count, 1) if self.engine.is_compiled else _PLAIN_STEPS_AT_ONCE
        for done in range(0, count, at_once):
            self.district.progress.check()
            run(self.fleet, self._rules, where, min(at_once, count - done), heat, self._tolerances)

    def reinsert(self, row: int) -> bool:
        return self.engine.kernel(reinsert)(self.fleet, self._rules, row)

    @property
    def routes_in_use(self) -> int:
        return int(self.fleet.tally[IN_USE])

    def snapshot(self) -> Any:
        return self.fleet.after.copy()

    def runs(self, snapshot: Any = None) -> list[Run]:
        after, count = np.asarray(self.fleet.after if snapshot is None else snapshot).tolist(), self.fleet.stops
        found = []
        for slot, (depot, name) in enumerate(zip(self._slot_depots.tolist(), self._names)):
            rows, node = [], after[count + slot]
            while node < count:
                rows.append(node)
                node = after[node]
            if rows:
                found.append(Run(self.district.stops[rows], depot, name))
        return found

    def _by_node(self, table: np.ndarray) -> Any:
        count = len(self.district.stops)
        depots = self.district.depots[self._slot_depots]
        full = np.zeros((count + len(depots),) * 2, dtype=np.int32)
        full[:count, :count] = table[:count, :count]
        full[count:, :count], full[:count, count:] = table[depots, :count], table[:count, depots]
        return self.engine.matrix(full)

    def borderland(self, routes: np.ndarray) -> np.ndarray:
        """The stops of these routes that have another route near them; all their stops if none has."""
        route = np.asarray(self.fleet.route)[: self.fleet.stops]
        rows = np.flatnonzero(routes[route])
        for width in (6, self._near.shape[1]):
            beside_another = (route[self._near[rows, :width]] != route[rows, None]).any(axis=1)
            if beside_another.any():
                return rows[beside_another]
        return rows
