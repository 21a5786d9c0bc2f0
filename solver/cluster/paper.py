"""The paper's routes: capacitated k-means, then Lin–Kernighan."""

from __future__ import annotations

import math

import numpy as np

from ..district import Run
from ..territory import Territory
from .kmeans import capacitated_kmeans, fewest_routes


def paper_routes(territory: Territory) -> list[Run]:
    """Routes that outlast the shift are clustered again, into more."""
    done: list[Run] = []
    terms, stops, count, most_stops = territory.terms, territory.stops, 0, territory.terms.most_stops
    while len(stops):
        xy, demand = territory.travel.xy[stops], terms.demand[stops]
        count = max(count, fewest_routes(demand, terms.capacity, most_stops))
        clusters = capacitated_kmeans(
            xy, demand, terms.capacity, most_stops, count, territory.seed, territory.progress, territory.engine
        )
        late, needed = [], 0.0
        for run, shifts in territory.with_shifts([Run(stops[cluster]) for cluster in clusters]):
            if shifts > 1 and len(run.stops) > 1:
                late.append(run.stops)
                needed += min(shifts, len(run.stops))
            else:
                done.append(run)
        stops = np.sort(np.concatenate(late)) if late else stops[:0]
        count = min(max(math.ceil(needed), len(late) + 1), len(stops))
        most_stops = min(terms.most_stops, math.ceil(1.1 * len(stops) / max(count, 1)), max(len(stops) - 1, 1))
    return done
