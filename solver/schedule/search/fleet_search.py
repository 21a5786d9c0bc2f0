"""Python's handle on the fleet's kernels: loads vans into them, sends them on errands, and reads the vans back."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...improve.search import TOLERANCES
from ...kernels.general.anneal import ANNEAL, CLEAR, FILL, PRICE, Errand, work
from ...kernels.general.clock import NOWHERE
from ...kernels.general.state import ABSENT, COST, DAY_STRAIN, RECORD, VANS, FleetRules, kind_of, start_of
from ...kernels.general.tally import can_do
from ...kernels.rng import MODULUS
from ...problem.units import UNLIMITED
from ..fleet import Van
from .layout import VisitList, lay_out
from .part import Part

_PLAIN_STEPS_AT_ONCE = 20
_PLACED_AT_ONCE = 100


class FleetSearch:
    """A search in progress on one part. `today` are the vans, by name, whose retailers and days are to be kept."""

    def __init__(self, part: Part, days: int, stock: np.ndarray, today: Sequence[Van] = ()) -> None:
        self.part, self.days, self.stock, self.today, self.engine = part, days, stock, today, part.engine
        self.visits = visits = VisitList(part, days)
        problem, settings = part.problem, part.problem.data.settings
        self.effort, self.fair_work = np.zeros(len(visits)), np.zeros(len(visits))
        self._rng = self.engine.ints([1 + settings.seed % (MODULUS - 1)])
        self._tolerances, self._nobody = self.engine.floats(TOLERANCES), self.engine.ints([0])
        fixed_cost = min(kind.fixed_cost for kind in part.kinds)
        self.rules = FleetRules(
            timed=part.time is not None,
            intricate=problem.day_rules.rest > 0 or any(len(each) > 1 for each in set(problem.windows[part.stops])),
            counts_hours=problem.counts_hours,
            retypes=days == 1 and len(part.kinds) > 1,
            whole_trips=True,
            absence_is_soft=False,
            until_served=False,
            most_vans=UNLIMITED,
            candidates=min(visits.near.shape[1], 24),
            longest_string=10,
            most_strings=2.6,
            blink_odds=0,
            reconnect_odds=0,
            retype_odds=0,
            spread_price=settings.spread_cost / 1000,
            move_price=0.0,
            # A van that stands in the yard costs too, which is why the days are to be even.
            van_price=fixed_cost * days if days > 1 else 0.0,
            prize_growth=0.0,
            strain_price=0.0,
            work_per_time=0.0,
            work_band=0.0,
            day_price=0.0,
            day_low=0.0,
            day_high=1.0,
        )
        self._rules = self.engine.record(self.rules)

    def load(self, vans: Sequence[Van], idle: int | None = None) -> None:
        """Start again from these vans, with so many `idle` ones. A retailer without a fitting set of days is absent."""
        part, count, days = self.part, len(self.visits), self.days
        idle = 5 + len(vans) // 2 if idle is None else idle
        idle = len(part.kinds) + min(idle, max(int(self.stock.sum()) - len(vans), 0))
        kind = np.array([van.kind for van in vans] + [0] * idle, dtype=np.int64)
        most_trips = max([each.trips for each in part.kinds] + [len(trips) for van in vans for trips in van.days])
        starts = count + np.arange(len(kind) * days) * (most_trips + 1)
        after = np.full(count + len(starts) * (most_trips + 1), NOWHERE)
        after[starts] = starts + 1
        for shift, trips in self._as_visits(vans).items():
            depots = starts[shift] + np.append(0, np.arange(2, len(trips) + 1))
            chain = [node for depot, trip in zip(depots, trips) for node in (depot, *trip)]
            after[chain] = [*chain[1:], starts[shift] + 1]

        self._names = [van.name for van in vans] + [""] * idle
        given = {"rng": self._rng, "stock": self.stock, "effort": self.effort, "fair_work": self.fair_work}
        self.state = lay_out(part, self.visits, days, kind, after, {**given, **self._homes()})
        self.use(self.rules)

    def use(self, rules: FleetRules | None = None, **changes: Any) -> None:
        """Go on under other rules. The routes are priced afresh, and become the best seen."""
        self.set_rules((rules or self.rules)._replace(**changes))
        state = self.state
        self._send(PRICE, last_shift=len(state.shifts.count))
        others = state.totals[DAY_STRAIN] + self.rules.van_price * self.vans_in_use
        state.totals[COST] = state.totals[RECORD] = sum(np.asarray(state.shifts.cost).tolist()) + others
        state.best_after[:], state.best_kind[:] = state.clock.after, state.kind

    def set_rules(self, rules: FleetRules) -> None:
        """Go on under rules that price the routes as the last did."""
        self.rules, self._rules = rules, self.engine.record(rules)

    def anneal(self, steps: int, temperature: float) -> None:
        at_once = max(steps, 1) if self.engine.is_compiled else _PLAIN_STEPS_AT_ONCE
        for done in range(0, steps, at_once):
            self._send(ANNEAL, min(at_once, steps - done), temperature=temperature)

    def fill(self, visits: np.ndarray, first_shift: int, last_shift: int, patience: int = UNLIMITED) -> None:
        """Place those of these retailers, by their first visits, that are absent and fit in this range of shifts."""
        at_once = _PLACED_AT_ONCE if patience == UNLIMITED else max(len(visits), 1)
        for done in range(0, len(visits), at_once):
            some = visits[done : done + at_once]
            self._send(FILL, len(some), self.engine.ints(some), first_shift, last_shift, patience)

    def fill_van(self, visits: np.ndarray, van: int, patience: int = UNLIMITED) -> None:
        self.fill(visits, van * self.days, (van + 1) * self.days, patience)

    def fill_anywhere(self, visits: np.ndarray) -> None:
        self.fill(visits, 0, len(self.state.shifts.count))

    def clear(self, van: int) -> None:
        self._send(CLEAR, first_shift=van * self.days, last_shift=(van + 1) * self.days)

    def make_kind(self, van: int, kind: int) -> None:
        """Make an idle van one of this kind."""
        state, shifts = self.state, range(van * self.days, (van + 1) * self.days)
        state.kind[van] = kind
        for node in range(start_of(state, shifts[0]), start_of(state, shifts[-1] + 1)):
            state.site[node] = int(self.part.sites[kind])
        self._send(PRICE, first_shift=shifts[0], last_shift=shifts[-1] + 1)

    def is_sound(self, van: int) -> bool:
        shifts = range(van * self.days, (van + 1) * self.days)
        return all(can_do(self.state, shift, kind_of(self.state, shift)) for shift in shifts)

    @property
    def cost(self) -> float:
        return float(self.state.totals[COST])

    @property
    def vans_in_use(self) -> int:
        return int(self.state.counters[VANS])

    @property
    def serves_all(self) -> bool:
        return self.state.counters[ABSENT] == 0

    @property
    def shift_of(self) -> np.ndarray:
        """Each visit's shift, or NOWHERE."""
        return np.array(self.state.shift[: len(self.visits)])

    def absent(self) -> np.ndarray:
        """The first visits of the absent retailers, by falling priority."""
        firsts = self.visits.firsts[self.shift_of[self.visits.firsts] == NOWHERE]
        return firsts[np.argsort(-self.part.problem.level[self.visits.stop[firsts]], kind="stable")]

    def score(self) -> tuple[list[int], float]:
        """What is to be least: the absent retailers of each priority, from the highest, and then the cost."""
        level = self.part.problem.level
        return sorted(level[self.visits.stop[self.absent()]].tolist(), reverse=True), self.cost

    def vans(self, best: bool = False) -> list[Van]:
        """The vans in use: as they are now, or the best seen since the rules last changed."""
        state, count = self.state, len(self.visits)
        after = np.asarray(state.best_after if best else state.clock.after).tolist()
        found = []
        for van, kind in enumerate(np.asarray(state.best_kind if best else state.kind).tolist()):
            days = []
            for shift in range(van * self.days, (van + 1) * self.days):
                node, trips = start_of(state, shift), []
                while after[node] != NOWHERE:
                    trip, node = [], after[node]
                    while node < count:
                        trip.append(node)
                        node = after[node]
                    trips += [self.visits.stop[trip]] if trip else []
                days.append(tuple(trips))
            found += [Van(kind, tuple(days), self._names[van])] if any(days) else []
        return found

    def _send(
        self,
        kind: int,
        steps: int = 1,
        visits: Any = None,
        first_shift: int = 0,
        last_shift: int = 0,
        patience: int = UNLIMITED,
        temperature: float = 0.0,
    ) -> None:
        self.part.progress.check()
        visits = self._nobody if visits is None else visits
        shifts = int(first_shift), int(last_shift)
        errand = Errand(kind, int(steps), visits, *shifts, patience, float(temperature), self._tolerances)
        rules = self._rules
        if kind != ANNEAL and (self.rules.blink_odds or self.rules.until_served):
            rules = self.engine.record(self.rules._replace(blink_odds=0, until_served=False))
        self.engine.kernel(work)(self.state, rules, errand)

    def _as_visits(self, vans: Sequence[Van]) -> dict[int, list[list[int]]]:
        """Each busy shift's trips, as visits."""
        first_of = dict(zip(self.part.stops.tolist(), self.visits.first_of_row.tolist()))
        shifts_of = defaultdict(list)
        trips_of = {
            index * self.days + day: trips for index, van in enumerate(vans) for day, trips in enumerate(van.days)
        }
        for shift, trips in trips_of.items():
            for stop in (stop for trip in trips for stop in trip.tolist()):
                shifts_of[stop].append(shift)
        visit_of: dict[tuple[int, int], int] = {}
        for stop, shifts in shifts_of.items():
            first = first_of.get(stop, NOWHERE)
            pattern = sum(1 << shift % self.days for shift in set(shifts))
            has_one_van = shifts[0] // self.days == shifts[-1] // self.days and len(set(shifts)) == len(shifts)
            if first != NOWHERE and has_one_van and pattern in self.visits.patterns[first]:
                visit_of.update(((stop, shift), first + turn) for turn, shift in enumerate(shifts))
        found = {
            shift: [[visit_of[stop, shift] for stop in trip.tolist() if (stop, shift) in visit_of] for trip in trips]
            for shift, trips in trips_of.items()
        }
        return {shift: [trip for trip in trips if trip] for shift, trips in found.items() if any(trips)}

    def _homes(self) -> dict[str, np.ndarray]:
        """Each visit's van and days of today. Those of a van that is gone have moved, wherever they go."""
        everyone = len(self.part.problem.level)
        home_van, home_days = np.full(everyone, NOWHERE), np.zeros(everyone, dtype=np.int64)
        for van in self.today:
            index = self._names.index(van.name) if van.name in self._names else len(self._names)
            home_van[van.stops] = index
            for day, trips in enumerate(van.days):
                for trip in trips:
                    home_days[trip] |= 1 << day
        return {"home_van": home_van[self.visits.stop], "home_days": home_days[self.visits.stop]}
