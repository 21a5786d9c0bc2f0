"""Says why a plan leaves out a retailer that one of its busy vehicles could serve alone, and what would help."""

from __future__ import annotations

from collections.abc import Collection, Mapping

import numpy as np

from ..findings import Finding
from ..language import tr
from ..model.settings import USUAL_STEP_PRICE
from .problem import Problem
from .room import Room
from .vehicle_day import VehicleId, stops_of

# Not a setting, but what a front end's Improve does.
IMPROVE = ("improve", True)
_CROSS = ("cross_to_save", USUAL_STEP_PRICE)
# The codes of those who are left out, although a vehicle could serve them.
LEFT_OUT = ("no_route", "visit_spacing", "locked_vehicle", "region_border", "short_search", "no_vehicle")
# Among so few visits, even a quick search finds whatever room there is.
_FEW_VISITS = 30


def on_no_route() -> Finding:
    return Finding("no_route", tr("It is on no route, although a vehicle has room for it."), remedies=(IMPROVE,))


def shortages(
    room: Room, pools_of: Mapping[int, frozenset[int]], locked: Collection[VehicleId], effort: str | None
) -> dict[int, Finding]:
    """The reason for each retailer, which is given with the pools that could serve it. `effort` was the search's."""
    problem, stops = room.problem, np.array(list(pools_of), dtype=np.int64)
    has_regions = np.ptp(problem.borders.region_of[np.append(stops, stops_of(room.days))]) > 0
    is_few = len(stops) + len(stops_of(room.days)) <= _FEW_VISITS
    otherwise = {}
    for pools in set(pools_of.values()):
        rivals = stops[[pools_of[stop] <= pools for stop in stops.tolist()]]
        is_full = is_few or effort == "thorough" or _are_full(room, pools, rivals, locked)
        otherwise[pools] = _no_vehicle() if is_full else _short_search(problem, effort, has_regions)
    # The lightest are likeliest to fit, so they are tried before the trials are spent.
    lightest_first = stops[np.argsort(problem.demand[stops], kind="stable")].tolist()
    return {stop: _by_trial(room, stop, locked, has_regions) or otherwise[pools_of[stop]] for stop in lightest_first}


def _by_trial(room: Room, stop: int, locked: Collection[VehicleId], has_regions: bool) -> Finding | None:
    """The one rule that keeps a retailer from a place that there is for it; None if no place is found."""
    if room.find(stop, but=locked):
        return on_no_route()
    if room.problem.visits[stop] > 1 and room.find(stop, unevenly=True, but=locked):
        message = tr("There is room for its visits only on days that are not evenly spaced.")
        return Finding("visit_spacing", message, "days", (IMPROVE,))
    if has_regions and room.find(stop, True, "none", locked):
        if room.problem.borders.is_strict and room.find(stop, True, "open", locked):
            message = tr(
                "Only a route in another region has room for it, and routes keep to their regions. "
                "“Cross to save” lets them cross a border."
            )
            return Finding("region_border", message, "cross_to_save", (_CROSS,))
        message = tr("Only a route in another region has room for it, beyond a line that no route may cross.")
        return Finding("region_border", message, "barriers")
    if locked and room.find(stop, unevenly=True):
        return Finding("locked_vehicle", tr("Only a locked vehicle has room for it. Unlock it, and plan again."))
    return None


def _are_full(room: Room, pools: Collection[int], stops: np.ndarray, locked: Collection[VehicleId]) -> bool:
    """Whether all that these pools' vehicles have left, added up, is too little for these retailers."""
    problem, types = room.problem, room.problem.fleet.types
    vehicles = [
        each for each, cycle in room.cycles.items() if types[cycle[0].type].pool in pools and each not in locked
    ]
    spare, visits = [room.spare[each] for each in vehicles], problem.visits[stops].astype(float)
    served = stops_of([day for each in vehicles for day in room.cycles[each]])
    return bool(
        (visits @ problem.loads[stops] > sum(each.in_all.sum(axis=0) for each in spare)).any()
        or (visits @ problem.pickups[stops] > sum(each.to_collect.sum(axis=0) for each in spare)).any()
        or visits @ problem.service[stops] > sum(each.time.sum() for each in spare)
        or _hours_are_full(problem, stops, np.unique(served), len(vehicles) * problem.cycle)
    )


def _hours_are_full(problem: Problem, stops: np.ndarray, served: np.ndarray, days: int) -> bool:
    """Whether the hours of these retailers are too short for them and the served, on so many vehicles' days."""
    everyone = np.append(stops, served)
    opens, closes = np.array([(each[0][0], each[-1][1]) for each in problem.windows[everyone]], dtype=float).T
    ends = closes + problem.service[everyone]
    first, last = opens[: len(stops)].min(), ends[: len(stops)].max()
    within = everyone[(opens >= first) & (ends <= last)]
    return bool(problem.visits[within] @ problem.service[within].astype(float) > days * (last - first))


def _no_vehicle() -> Finding:
    return Finding("no_vehicle", tr("No vehicle is left that could serve it."))


def _short_search(problem: Problem, effort: str | None, has_regions: bool) -> Finding:
    message = tr(
        "The search found no room for it, although the vehicles are not full. "
        "Improve the plan, or plan with more effort. If that does not help, add a vehicle."
    )
    more = ("effort", "normal" if effort == "quick" else "thorough")
    crossing = [_CROSS] if has_regions and problem.borders.is_strict else []
    return Finding("short_search", message, "effort", (IMPROVE, *crossing, *[more] * bool(effort)))
