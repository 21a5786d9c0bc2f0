"""Schedules a city's parts side by side, but for those whose vans are known from an earlier job."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...cache import StageCache, digest
from ...engine import Engine
from ...findings import Finding
from ...improve.budget import SearchBudget, steps_for
from ...language import tr
from ...model.settings import routing_key
from ...problem.steps import StepRules
from ...progress import Progress
from ...schedule.fleet import Van
from ...schedule.pricing import FAULTS, ShiftPricer
from ...schedule.search.part import Part
from ...schedule.search.solve import Start, schedule_part
from ...schedule.sharing import Allotment
from ..machine import effort_of
from ..side_by_side import Workers

_ENOUGH_FOR_A_TINY_CASE = 1500


class Scheduled(NamedTuple):
    """Some vans, and the reason for each stop that they leave unserved."""

    vans: list[Van]
    reasons: dict[int, Finding]

    def renumbered(self, number_of: np.ndarray) -> Scheduled:
        reasons = {int(number_of[stop]): reason for stop, reason in self.reasons.items()}
        return Scheduled([van.renumbered(number_of) for van in self.vans], reasons)


@dataclass(frozen=True, eq=False)
class PartScheduler:
    """What the searches of all parts share. `today` are the vans whose retailers are to be kept."""

    pricer: ShiftPricer
    engine: Engine
    cache: StageCache
    today: Sequence[Van]

    def run(self, parts: Sequence[Allotment], rules: StepRules, share: float, progress: Progress) -> list[Scheduled]:
        """Each part's vans. The search gets this `share` of the effort's steps, or of the time limit."""
        problem, workers = self.pricer.problem, Workers(self.engine, len(parts), progress)
        settings, in_all = problem.data.settings, sum(len(part.stops) for part in parts)
        done = [0.0] * len(parts)

        def work(index: int) -> Scheduled:
            size = len(parts[index].stops)

            def report(used: float, cost: float) -> None:
                done[index] = max(done[index], used * size)
                progress.report(sum(done) / in_all, tr("Scheduling the vehicles"))

            steps = _steps(effort_of(settings, self.engine), size, len(problem.level))
            budget = replace(workers.budget(steps, settings.time_limit, size, in_all), report=report)
            report(0.0, 0.0)
            return self._remembered(parts[index], rules, budget.share(share), workers.progress)

        sizes = [len(part.stops) for part in parts]
        return workers.map_largest_first(work, range(len(parts)), sizes, settings.time_limit is not None)

    def _remembered(self, given: Allotment, rules: StepRules, budget: SearchBudget, progress: Progress) -> Scheduled:
        problem, stops = self.pricer.problem, given.stops
        place = np.full(len(problem.level), -1)
        place[stops] = np.arange(len(stops))
        today = [van for van in (van.keeping(place >= 0) for van in self.today) if any(van.days)]
        # The cache names stops by their place in the part, which an edit elsewhere does not change.
        starts = [
            (van.kind, van.name, [[place[trip].tolist() for trip in trips] for trips in van.days])
            for van in (*given.vans, *today)
        ]
        terms = routing_key(problem.data.settings), budget.steps, budget.seconds, rules.is_strict
        key = digest(problem.local_key(stops), rules.local_key(stops), given.stock, starts, *terms)
        if (known := self.cache.find("vans", key)) is not None:
            known = known.renumbered(stops)
            if not any(
                FAULTS.intersection(each.problems) for van in known.vans for each in self.pricer.van_routes(van)
            ):
                return known

        part = Part(problem, stops, given.stock, rules, self.engine, progress)
        vans = schedule_part(part, Start(given.vans, not today, today), self.pricer, budget)
        served = np.concatenate([stops[:0], *(van.stops for van in vans)])
        left = given.stock - problem.fleet.taken_by(vans)
        unserved = np.setdiff1d(stops, served).tolist()
        found = Scheduled(vans, {stop: part.obstacles.reason(place[stop], left) for stop in unserved})
        if not budget.hurried():
            self.cache.store("vans", key, found.renumbered(place), keep=1000)
        return found


def _steps(effort: str, stops: int, everyone: int) -> float:
    """A part's steps. They are dearer than the plain search's, which matters at the effort that goes without numba."""
    steps = steps_for(effort, stops, everyone)
    return min(steps, max(steps / 3, _ENOUGH_FOR_A_TINY_CASE * stops / everyone)) if effort == "quick" else steps
