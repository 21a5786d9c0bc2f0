"""One region as a routing problem that needs nothing from any other."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...engine import Engine
from ...progress import Progress
from ...routing.borders import Borders
from ...routing.problem import Problem
from ...routing.units import PER_HOUR
from ..leg_table import MOST_STOPS
from .draft import DraftRoute
from .long_route import sequence_in_pieces
from .table import DraftTable, neighbourhoods


class RegionProblem:
    """One region's stops, with the travel costs and limits needed to route them.

    The stops are sorted by position, so that the order of the input's rows changes nothing.
    """

    def __init__(
        self, stops: np.ndarray, problem: Problem, borders: Borders, engine: Engine, progress: Progress
    ) -> None:
        self.stops, self.problem, self.engine, self.progress = stops, problem, engine, progress
        self.borders, self.travel, self.vehicle = borders, problem.travel, problem.fleet.largest
        self.seed = problem.settings.seed
        self._last: DraftTable | None = None
        self._costs: dict[bytes, float] = {}

    def part(self, stops: np.ndarray) -> RegionProblem:
        """The same problem for only these stops."""
        return RegionProblem(stops, self.problem, self.borders, self.engine, self.progress)

    def table(self, drafts: Sequence[DraftRoute]) -> DraftTable:
        """The table of these routes' stops. The last is kept: most regions have only one, and it is dear."""
        stops = np.sort(np.concatenate([draft.stops for draft in drafts]))
        if self._last is None or not np.array_equal(self._last.stops, stops):
            self._last = None
            self._last = DraftTable(stops, self.problem, self.borders, self.engine, self.progress)
        return self._last

    def remembered_cost(self, draft: DraftRoute) -> float:
        """The cost of a route that was sequenced here, remembered so that its table need not be made again."""
        return self._costs[draft.stops.tobytes()]

    def sequenced(self, drafts: Sequence[DraftRoute]) -> list[DraftRoute]:
        """The routes, each with its stops put in order."""
        return [draft for draft, _ in self.sequence_and_count_shifts(drafts)]

    def sequence_and_count_shifts(self, drafts: Sequence[DraftRoute]) -> list[tuple[DraftRoute, float]]:
        """Each route put in order, with the number of shifts that its stops would fill."""
        found, shift = [], self.vehicle.longest
        for draft in (draft for draft in drafts if len(draft.stops) > MOST_STOPS):
            draft = sequence_in_pieces(draft, self.problem, self.borders, self.engine, self.progress)
            hours = self.travel.trace(self.travel.sites_of(draft.stops, draft.depot)).hours.sum()
            found.append((draft, (hours * PER_HOUR + self.problem.service[draft.stops].sum()) / shift))
        short = [draft for draft in drafts if len(draft.stops) <= MOST_STOPS]
        for group in neighbourhoods(short, self.travel.xy) if short else ():
            table = self.table(group)
            for draft in group:
                draft = table.sequenced(draft, afresh=True)
                shifts = table.duration(draft) / shift
                if shifts > 1:
                    # Each further route has its own legs to and from the depot.
                    legs = table.duration(draft._replace(stops=draft.stops[:1])) / shift
                    shifts = max((shifts - legs) / max(1 - legs, 0.02), shifts)
                found.append((draft, shifts))
                self._costs[draft.stops.tobytes()] = table.cost(draft)
        return found
