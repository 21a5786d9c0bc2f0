"""Runs searches that may step over borders: side by side, through the cache, and with every step checked."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Callable, NamedTuple

import numpy as np

from ...cache import StageCache, digest
from ...engine import Engine
from ...improve.budget import SearchBudget, steps_for
from ...language import tr
from ...model.results import Route
from ...model.settings import routing_key
from ...price.routes import price_and_split_overlong
from ...problem.data import ProblemData
from ...problem.draft import DraftRoute
from ...problem.region import RegionProblem
from ...problem.steps import StepRules, home_region
from ...progress import Progress
from ..machine import effort_of
from ..side_by_side import Workers

_MOST_TRIES = 4


class BorderSearch(NamedTuple):
    """One search over stops of several regions. `solve` starts from `drafts`, and `kind` names it in the cache."""

    kind: str
    drafts: list[DraftRoute]
    solve: Callable[[RegionProblem, list[DraftRoute], SearchBudget], list[DraftRoute]]

    @property
    def stops(self) -> np.ndarray:
        return np.sort(np.concatenate([draft.stops for draft in self.drafts]))


@dataclass(frozen=True, eq=False)
class BorderSearcher:
    """What the searches across borders share. `known` are routes that need not be drawn again."""

    data: ProblemData
    rules: StepRules
    engine: Engine
    cache: StageCache
    current_route_of: np.ndarray | None
    known: dict[bytes, Route]

    def run(self, searches: Sequence[BorderSearch], share: float, progress: Progress) -> list[list[Route] | None]:
        """Each search's routes, or None if it found none without a forbidden step.

        A search gets this `share` of the steps that a region of its size would; all together, of the time limit.
        """
        workers, settings = Workers(self.engine, len(searches), progress, turns=2), self.data.settings
        in_all, done = sum(len(search.stops) for search in searches), 0

        def work(search: BorderSearch) -> list[Route] | None:
            nonlocal done
            progress.report(done / in_all, tr("Crossing borders to save vehicles"))
            size = len(search.stops)
            steps = steps_for(effort_of(settings, self.engine), size, len(self.data.demand))
            budget = workers.budget(steps, settings.time_limit, size, in_all)
            routes = None if progress.hurried() else self._remembered(search, budget.share(share), workers.progress)
            done += size
            return routes

        return workers.map(work, searches, settings.time_limit is not None)

    def _remembered(self, search: BorderSearch, budget: SearchBudget, progress: Progress) -> list[Route] | None:
        stops, key = search.stops, self._key(search, budget)
        if (found := self.cache.find("border routes", key)) is not None:
            as_before = self._priced([draft._replace(stops=stops[draft.stops]) for draft in found])
            # A new forced barrier may lie across a step's way, yet outside the stops' own box.
            if not any("straddles" in route.problems for route in as_before):
                return as_before
        routes = self._without_forbidden_steps(search, budget, progress)
        if routes is not None and not budget.hurried():
            drafts = [DraftRoute(np.searchsorted(stops, route.stops), route.depot, route.name) for route in routes]
            self.cache.store("border routes", key, drafts, keep=2000)
        return routes

    def _without_forbidden_steps(
        self, search: BorderSearch, budget: SearchBudget, progress: Progress
    ) -> list[Route] | None:
        """The search's table only estimates what is forbidden. Where it erred, those two regions are kept apart."""
        rules, travel = self.rules, self.data.travel
        for _ in range(_MOST_TRIES):
            problem = RegionProblem(search.stops, replace(self.data, step_rules=rules), self.engine, progress)
            routes = self._priced(search.solve(problem, search.drafts, budget))
            pairs = {
                (int(rules.region_of[route.stops[place]]), int(rules.region_of[route.stops[place + 1]]))
                for route in routes
                if "straddles" in route.problems
                for place in rules.forbidden_on(route.stops, travel.trace(travel.sites_of(route.stops, route.depot)))
            }
            if not pairs:
                return routes
            if pairs <= rules.shunned:
                break
            rules = rules.shunning(pairs)
        return None

    def _priced(self, drafts: list[DraftRoute]) -> list[Route]:
        routes = []
        for draft in drafts:
            same = self.known.get(draft.stops.tobytes())
            if same is not None and same.name == draft.name:
                routes.append(same)
                continue
            for route in price_and_split_overlong([draft], self.data):
                routes.append(replace(route, region=home_region(self.rules.region_of, route.stops)))
        self.known.update((route.stops.tobytes(), route) for route in routes)
        return routes

    def _key(self, search: BorderSearch, budget: SearchBudget) -> str:
        stops = search.stops
        starts = [(np.searchsorted(stops, each.stops).tolist(), each.depot, each.name) for each in search.drafts]
        names = None if self.current_route_of is None else self.current_route_of[stops].tolist()
        terms = routing_key(self.data.settings), budget.steps, self.rules.local_key(stops)
        return digest(search.kind, starts, names, self.data.local_key(stops), *terms)
