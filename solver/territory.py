"""One region's stops with all that routing them needs: a job that needs nothing from any other."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .district import MOST_STOPS, District, Run, neighbourhoods
from .engine import Engine
from .progress import Progress
from .sequence.long_route import sequence_in_pieces
from .terms import PER_HOUR, Terms
from .travel.straight import Travel


class Territory:
    """`stops` are in an order that does not depend on the input's."""

    def __init__(self, stops: np.ndarray, travel: Travel, terms: Terms, engine: Engine, progress: Progress) -> None:
        self.stops, self.travel, self.terms, self.engine, self.progress = stops, travel, terms, engine, progress
        self.seed = terms.settings.seed
        self._last: District | None = None
        self._costs: dict[bytes, float] = {}

    def part(self, stops: np.ndarray) -> Territory:
        return Territory(stops, self.travel, self.terms, self.engine, self.progress)

    def district(self, runs: Sequence[Run]) -> District:
        """The last one is kept: most regions are a single district, and its table is dear on roads."""
        stops = np.sort(np.concatenate([run.stops for run in runs]))
        if self._last is None or not np.array_equal(self._last.stops, stops):
            self._last = None
            self._last = District(stops, self.travel, self.terms, self.engine, self.progress)
        return self._last

    def cost(self, run: Run) -> float:
        """Of a run that was sequenced here, so that its table need not be made again."""
        return self._costs[run.stops.tobytes()]

    def sequenced(self, runs: Sequence[Run]) -> list[Run]:
        return [run for run, _ in self.with_shifts(runs)]

    def with_shifts(self, runs: Sequence[Run]) -> list[tuple[Run, float]]:
        """Each run in order, with the number of shifts that its stops would fill."""
        found, shift = [], self.terms.most_time
        for run in (run for run in runs if len(run.stops) > MOST_STOPS):
            run = sequence_in_pieces(run, self.travel, self.terms, self.engine, self.progress)
            hours = self.travel.trace(self.travel.sites_of(run.stops, run.depot)).hours.sum()
            found.append((run, (hours * PER_HOUR + self.terms.service[run.stops].sum()) / shift))
        short = [run for run in runs if len(run.stops) <= MOST_STOPS]
        for group in neighbourhoods(short, self.travel.xy) if short else ():
            district = self.district(group)
            for run in group:
                run = district.sequenced(run, afresh=True)
                shifts = district.duration(run) / shift
                if shifts > 1:
                    # Each further route has its own legs to and from the depot.
                    legs = district.duration(run._replace(stops=run.stops[:1])) / shift
                    shifts = max((shifts - legs) / max(1 - legs, 0.02), shifts)
                found.append((run, shifts))
                self._costs[run.stops.tobytes()] = district.cost(run)
        return found
