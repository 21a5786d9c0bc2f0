"""What keeps a kind of vehicle from a stop even on a route of its own, and the words for an unserved stop."""

from __future__ import annotations

import numpy as np

from ...findings import Finding
from ...language import tr
from ...model.clock_text import windows_text
from ...problem.units import PER_HOUR
from ..problem import ALWAYS, FleetProblem


class Obstacles:
    """The obstacles to some `stops`. `able` says, for each stop and kind, that there is none.

    `time` is the table of the stops and then the depots, and `sites` has each kind's depot in it.
    """

    def __init__(self, problem: FleetProblem, stops: np.ndarray, sites: np.ndarray, time: np.ndarray | None) -> None:
        self.problem, self.stops, self.kinds = problem, stops, problem.fleet.kinds
        self._faults = self._find_faults(sites, time)
        self.able = ~np.any(list(self._faults.values()), axis=0)

    def reason(self, row: int, left: np.ndarray) -> Finding:
        """Why a stop is unserved, when so many vehicles of each pool are `left` in the whole city."""
        problem, stop, candidates = self.problem, self.stops[row], np.ones(len(self.kinds), dtype=bool)
        for code, is_at_fault in self._faults.items():
            if not (candidates & ~is_at_fault[row]).any():
                return self._finding(code, stop, candidates)
            candidates &= ~is_at_fault[row]
        if problem.day_rules.rest and left[[kind.pool for kind in self.kinds]][candidates].any():
            return Finding(
                "beyond_shift" if problem.windows[stop] == ALWAYS else "window_out_of_reach",
                tr("With the driver's break, no vehicle can serve it in time."),
            )
        return Finding("no_vehicle", tr("No vehicle is left that could serve it."))

    def _find_faults(self, sites: np.ndarray, time: np.ndarray | None) -> dict[str, np.ndarray]:
        """For each reason, whether it keeps each kind from each stop. The break is left out of account."""
        problem, count = self.problem, len(self.stops)
        skills, opens, closes, longest = (
            np.array([getattr(kind, name) for kind in self.kinds]) for name in ("skills", "opens", "closes", "longest")
        )
        capacity = np.array([kind.capacity for kind in self.kinds])
        faults = {
            "no_skill": problem.needs[self.stops, None] & ~skills != 0,
            "over_capacity": (problem.loads[self.stops, None] > capacity).any(axis=2),
        }
        if time is None:
            return faults
        outward = time[sites, :count].T.astype(np.int64)
        rest_of_it = time[:count, sites] + problem.data.service[self.stops, None] - problem.day_rules.reload
        faults["beyond_shift"] = outward + rest_of_it > longest
        windows = problem.windows[self.stops]
        row = np.repeat(np.arange(count), [len(each) for each in windows])
        first, last = np.array([window for each in windows for window in each]).T[:, :, None]
        start = np.maximum(opens + outward[row], first)
        in_reach = np.zeros(outward.shape, dtype=bool)
        np.logical_or.at(in_reach, row, (start <= last) & (start + rest_of_it[row] <= closes))
        return {**faults, "window_out_of_reach": ~in_reach}

    def _finding(self, code: str, stop: int, candidates: np.ndarray) -> Finding:
        problem, fleet = self.problem, self.problem.fleet
        if code == "no_skill":
            return Finding(code, tr("No vehicle has all the skills that it needs."))
        if code == "beyond_shift":
            return Finding(code, tr("No shift can reach it: there and back takes too long."))
        if code == "over_capacity":
            most = np.array([kind.capacity for kind in self.kinds])[candidates].max(axis=0)
            measure = max(int((problem.loads[stop] / most.clip(1)).argmax()), 1)
            amount = (
                problem.data.given_demand[stop]
                if measure == 1
                else problem.loads[stop, measure] / fleet.scales[measure]
            )
            message = tr(
                "It is too heavy for every vehicle that could serve it: {amount:g} of “{load}”.",
                amount=amount,
                load=fleet.measures[measure],
            )
            return Finding(code, message)
        if problem.windows[stop] == ALWAYS:
            return Finding(code, tr("No vehicle can get there and back within the depot's hours."))
        hours = windows_text(tuple((opens / PER_HOUR, closes / PER_HOUR) for opens, closes in problem.windows[stop]))
        message = tr("Its window, {hours}, is out of reach within the depot's hours.", hours=hours)
        return Finding(code, message)
