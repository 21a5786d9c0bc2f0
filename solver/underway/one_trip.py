"""Times one trip from where its vehicle is. Its goods stay on it, and are delivered late rather than not at all."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..model.results import Route
from ..progress import Progress
from ..routing.bases import HomeWindows
from ..routing.evaluation import evaluate
from ..routing.fleet import DEMAND, VehicleType
from ..routing.problem import DayRules, Problem
from ..routing.units import ALWAYS, FOREVER, PER_HOUR, Ticks, ticks
from ..routing.vehicle_day import VehicleDay
from ..search.general.resequence import in_time
from ..search.leg_table import MOST_STOPS
from .record import A_MINUTE_H, A_MOMENT_H, GONE, Call, PlannedTrip
from .so_far import has_left_its_last_stop, is_before
from .variants import between, home_of, late_by, leaving_within, variant

_OF_THE_CARGO = {"overload", "too_many_stops", "no_skill", "no_access", "wrong_day"}
# A driver's order of stops is changed only to be late at fewer of them, or by so much less.
_WORTH_A_CHANGE_H = 0.25
_PLACES_TRIED = 6


def stands(problem: Problem, own: VehicleType, trip: PlannedTrip) -> bool:
    """Whether the rest of a trip can still be driven at its planned times, and those still suit its retailers."""
    done, waiting = trip.done, trip.waiting
    if trip.is_altered or (done and waiting and trip.calls.index(done[-1]) > trip.calls.index(waiting[0])):
        return False
    for call in waiting:
        windows = problem.day_windows[0, call.stop]
        if (
            late_by(windows, call.starts) > call.late + A_MINUTE_H
            or call.starts < windows[0][0] / PER_HOUR - A_MINUTE_H
        ):
            return False
    windows = {call.stop: ((ticks(call.starts - A_MOMENT_H), ticks(call.starts + A_MINUTE_H)),) for call in waiting}
    free_at = done[-1].ends if done else trip.leaves
    rules = problem.day_rules.without_a_break()
    if trip.rest is not None and trip.rest >= free_at - A_MOMENT_H:
        rules = _resting(problem.day_rules, ticks(trip.rest - A_MOMENT_H), ticks(trip.rest + A_MINUTE_H), free_at)
    route = _driven(_from_there(problem, own, trip, done, free_at, windows, day_rules=rules), trip.stops)
    broken = _OF_THE_CARGO.intersection(route.problems).difference(trip.problems)
    is_back_in_time = (route.returns or 0.0) <= trip.returns + 2 * A_MINUTE_H
    return is_back_in_time and not broken and not route.late[len(done) :].any()


@dataclass(frozen=True, eq=False)
class OnTheRoad:
    """A loaded `trip`, whose vehicle is so many hours `behind`.

    Its day began at `first_leaves`. `has_rested` if the driver had the break on an earlier trip.
    """

    problem: Problem
    own: VehicleType
    trip: PlannedTrip
    now: float
    behind: float
    first_leaves: float
    has_rested: bool
    progress: Progress

    def finished(self, end: str) -> PlannedTrip:
        """The trip as it will now be driven, to this `end`."""
        trip, waiting = self.trip, self.trip.waiting
        if has_left_its_last_stop(self.trip, self.now):
            return trip._replace(returns=trip.returns + self.behind * (trip.returns >= self.now))
        is_on_time = not self.behind and not any(is_before(call.starts, self.now) for call in waiting)
        if is_on_time and end == trip.end and stands(self.problem, self.own, trip):
            return trip
        found = [self._in_best_order(*each, end) for each in self._positions()]
        return min(found, key=_lateness)

    def collecting(self, stop: int, end: str) -> list[PlannedTrip]:
        """The trip with a further stop, which needs no goods, in each of the nearest places where there is room."""
        if has_left_its_last_stop(self.trip, self.now):
            return []
        fixed, free_at = self._positions()[0]
        ahead, xy = (
            [each for each in self.trip.stops if all(call.stop != each for call in fixed)],
            self.problem.travel.xy,
        )
        depot = self.problem.travel.depots[self.own.depot]
        way = xy[[fixed[-1].stop if fixed else depot, *ahead, depot]]
        away = np.hypot(*(way - xy[stop]).T)
        places = np.argsort(away[:-1] + away[1:] - np.hypot(*np.diff(way, axis=0).T), kind="stable")[:_PLACES_TRIED]
        found = (self._timed(fixed, free_at, [*ahead[:place], stop, *ahead[place:]], end) for place in places.tolist())
        return [each for each in found if not _OF_THE_CARGO.intersection(each.problems)]

    def _positions(self) -> list[tuple[list[Call], float]]:
        """The calls that are settled, and when the vehicle is free after them. At a closed door there is a choice."""
        trip, done, now = self.trip, self.trip.done, self.now
        following = trip.calls[trip.calls.index(done[-1]) + 1 :] if done else trip.calls
        left_at = done[-1].ends if done else trip.leaves
        if not (following and following[0].stop != GONE and is_before(left_at, now) and trip.is_begun):
            resting = trip.rest + self._rest_hours if trip.rest is not None and trip.rest < max(left_at, now) else 0.0
            return [(done, max(now, left_at, resting) + self.behind)]
        # The leg that has begun is finished.
        call = following[0]
        arrives = call.starts - call.wait
        arrives = max(now, (now if arrives < now <= call.starts else arrives) + self.behind)
        windows, service = self.problem.day_windows[0, call.stop], self.problem.service[call.stop] / PER_HOUR
        opening = [
            max(opens / PER_HOUR, arrives) for opens, closes in windows if closes / PER_HOUR >= arrives - A_MOMENT_H
        ]
        found = []
        for starts in dict.fromkeys([*opening[:1], *[arrives] * (not opening or late_by(windows, arrives) > 0)]):
            timed = call._replace(starts=starts, wait=starts - arrives, service=service, late=late_by(windows, starts))
            found.append(([*done, timed], timed.ends))
        return found

    def _in_best_order(self, fixed: list[Call], free_at: float, end: str) -> PlannedTrip:
        """The trip in its own order, with any stops that were passed over last; or in one that is much less late."""
        settled = {call.stop for call in fixed}
        passed = self.trip.calls.index(self.trip.done[-1]) if self.trip.done else 0
        calls = (*self.trip.calls[passed:], *self.trip.calls[:passed])
        ahead = [call.stop for call in calls if call.stop != GONE and call.stop not in settled]
        kept = self._timed(fixed, free_at, ahead, end)
        has_passed = any(call in self.trip.waiting for call in self.trip.calls[:passed])
        if not 1 < len(ahead) < MOST_STOPS or not (has_passed or any(_lateness(kept))):
            return kept
        other = self._timed(fixed, free_at, self._resequenced(fixed, free_at, ahead, end), end)
        (*old, old_hours), (*new, new_hours) = _lateness(kept), _lateness(other)
        is_shorter = has_passed and new_hours <= old_hours and other.returns < kept.returns
        return (
            other if new < old or (new == old and (new_hours < old_hours - _WORTH_A_CHANGE_H or is_shorter)) else kept
        )

    def _resequenced(self, fixed: list[Call], free_at: float, ahead: list[int], end: str) -> list[int]:
        # The last settled call stands for them all, and no other can come before it.
        after, windows = ticks(free_at) + 1, {}
        for stop in ahead:
            left = tuple(
                (max(opens, after), closes) for opens, closes in self.problem.day_windows[0, stop] if closes >= after
            )
            windows[stop] = left or ((after, ALWAYS[0][1]),)
        judge = _from_there(self.problem, self.own, self.trip._replace(end=end), fixed, free_at, windows)
        last, level, collected = [call.stop for call in fixed[-1:]], 0 * judge.level, judge.collected.copy()
        level[last], collected[last] = 1, collected[[call.stop for call in fixed]].sum(axis=0)
        judge = replace(judge, level=level, collected=collected)
        order = in_time(np.array([*last, *ahead]), 0, judge.fleet.types[0], judge, self.progress)
        return [stop for stop in order.tolist() if stop not in last]

    def _timed(self, fixed: list[Call], free_at: float, ahead: list[int], end: str) -> PlannedTrip:
        self.progress.check()
        trip, stops = self.trip._replace(end=end), [*(call.stop for call in fixed), *ahead]
        route = _driven(_from_there(self.problem, self.own, trip, fixed, free_at), stops)
        # A break that was planned before the last settled call has been taken.
        planned = [call.starts for call in trip.calls if fixed and call.stop == fixed[-1].stop and not call.is_done]
        until = planned[0] if planned else max(self.now, fixed[-1].ends if fixed else trip.leaves)
        rest = trip.rest if trip.rest is not None and trip.rest < until else None
        if rest is None and not self.has_rested and (rules := self._break(free_at, route.returns or 0.0)):
            if not fixed:
                # With its first call settled, the vehicle cannot escape the break by setting out later.
                first = PlannedTrip.of(route)
                fixed, trip = [first.calls[0]], trip if trip.is_begun else trip._replace(leaves=first.leaves)
                fixed[0] = fixed[0]._replace(late=late_by(self.problem.day_windows[0, stops[0]], fixed[0].starts))
                free_at, rules = fixed[0].ends, self._break(fixed[0].ends, first.returns)
            if not fixed[-1].is_done and self._may_rest_before(fixed[-1]):
                rest = max(fixed[-1].starts - fixed[-1].wait, self.problem.day_rules.rest_from / PER_HOUR)
            else:
                route = _driven(_from_there(self.problem, self.own, trip, fixed, free_at, day_rules=rules), stops)
                rest = route.rest
        timed = PlannedTrip.of(route)
        calls = [
            call._replace(late=late_by(self.problem.day_windows[0, call.stop], call.starts)) for call in timed.calls
        ]
        return trip._replace(
            leaves=trip.leaves if fixed or trip.is_begun else timed.leaves,
            returns=timed.returns,
            calls=(*fixed, *calls[len(fixed) :]),
            rest=rest,
            problems=route.problems,
            km=None,
            is_altered=False,
        )

    def _break(self, free_at: float, returns: float) -> DayRules | None:
        """The rules by which the driver rests on what is left of the trip; None if the day so far needs no break."""
        rules, first, back = self.problem.day_rules, ticks(self.first_leaves), ticks(returns)
        if first < rules.rest_from and back > rules.rest_until:
            earliest, latest = rules.rest_from, rules.rest_until
        elif back - first > rules.most_unrested:
            earliest, latest = first + rules.most_unrested // 2, first + rules.most_unrested
        else:
            return None
        return _resting(rules, earliest, latest, free_at)

    def _may_rest_before(self, call: Call) -> bool:
        """Whether the break fits into the wait for a retailer to open."""
        rest_from = self.problem.day_rules.rest_from / PER_HOUR
        return call.wait >= self._rest_hours and call.starts - self._rest_hours >= rest_from

    @property
    def _rest_hours(self) -> float:
        return self.problem.day_rules.rest / PER_HOUR


def _resting(rules: DayRules, earliest: int, latest: int, free_at: float) -> DayRules:
    """The rules for a break that begins between two ticks, once the driver is free."""
    earliest = max(earliest, ticks(free_at) + 1)
    return rules.without_a_break()._replace(rest=rules.rest, rest_from=earliest, rest_until=max(latest, earliest))


def _lateness(trip: PlannedTrip) -> tuple[bool, int, float]:
    """What is to be least: an overload by pick-ups, the number of late stops, and their hours."""
    late = [call.late for call in trip.waiting if call.late]
    return "overload" in trip.problems, len(late), sum(late)


def _from_there(
    problem: Problem,
    own: VehicleType,
    trip: PlannedTrip,
    fixed: Sequence[Call],
    free_at: float,
    windows: Mapping[int, Ticks] | None = None,
    **changes: Any,
) -> Problem:
    """The problem of one trip whose vehicle leaves the last of the `fixed` calls, or else sets out, at this time.

    The fixed calls take no time and have no hours. They stay on the trip, so that its way and its loads are right.
    """
    stops, moment = [call.stop for call in fixed], ticks(free_at)
    service, amounts = problem.service.copy(), problem.amounts.copy()
    needs, allowed = problem.needs.copy(), problem.allowed.copy()
    service[stops], amounts[stops, DEMAND:], needs[stops], allowed[stops] = 0, 0, 0, 1
    own = between(own, trip.start, trip.end)._replace(closes=FOREVER, longest=FOREVER, days=1)
    own = own._replace(home=home_of(own)._replace(laden_closes=FOREVER, windows=HomeWindows()))
    # Goods that nobody takes fill the vehicle to the end.
    room = list(own.capacity)
    room[DEMAND] -= round(trip.undelivered * problem.fleet.scales[DEMAND])
    own = own._replace(capacity=tuple(room))
    own = own._replace(opens=0) if fixed else leaving_within(own, moment, moment)
    pinned = {**dict.fromkeys(stops, ALWAYS), **dict.fromkeys(stops[-1:], ((moment, moment),))}
    changes = {"day_rules": problem.day_rules.without_a_break(), "service": service, "amounts": amounts, **changes}
    return variant(problem, [own], {**(windows or {}), **pinned}, needs=needs, allowed=allowed, **changes)


def _driven(judge: Problem, stops: Sequence[int]) -> Route:
    return evaluate(judge, VehicleDay.of_one_trip(0, np.array(stops, dtype=np.int64))).routes[0]
