"""The paper's routes: capacitated k-means, then Lin–Kernighan."""

from __future__ import annotations

import math

import numpy as np

from ..cluster.kmeans import capacitated_kmeans, fewest_routes
from .draft import DraftRoute
from .region import RegionProblem


def paper_routes(region: RegionProblem) -> list[DraftRoute]:
    """The region's routes by the paper's method.

    Routes that outlast the shift are clustered again, into more.
    """
    done: list[DraftRoute] = []
    problem, stops, count, most_stops = region.problem, region.stops, 0, region.vehicle.most_stops
    while len(stops):
        late, needed = [], 0.0
        for draft, shifts in region.sequence_and_count_shifts(paper_clusters(region, stops, count, most_stops)):
            if shifts > 1 and len(draft.stops) > 1:
                late.append(draft.stops)
                needed += min(shifts, len(draft.stops))
            else:
                done.append(draft)
        before, stops = len(stops), np.sort(np.concatenate(late)) if late else stops[:0]
        count = min(max(math.ceil(needed), len(late) + 1), len(stops))
        most_stops = min(
            problem.fleet.largest.most_stops, math.ceil(1.1 * len(stops) / max(count, 1)), max(len(stops) - 1, 1)
        )
        # More centres do not part stops at one place. Each round ends a route or shortens the longest, so this ends.
        if len(stops) == before:
            most_stops = min(most_stops, max(map(len, late)) - 1)
    return done


def paper_clusters(region: RegionProblem, stops: np.ndarray, count: int, most_stops: int) -> list[DraftRoute]:
    """The stops in `count` loads or as many more as they need, not yet in order."""
    xy, demand, capacity = region.travel.xy[stops], region.problem.demand[stops], region.vehicle.most_demand
    count = max(count, fewest_routes(demand, capacity, most_stops))
    clusters = capacitated_kmeans(xy, demand, capacity, most_stops, count, region.seed, region.progress, region.engine)
    return [DraftRoute(stops[cluster]) for cluster in clusters]
