"""Brings today's routes up to date, changing them little."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ..cluster.paper import paper_routes
from ..district import MOST_STOPS, Run, neighbourhoods
from ..terms import UNLIMITED
from ..territory import Territory
from .budget import Budget
from .refine import make_feasible
from .region import searched
from .search import Search
from .squeeze import place


def repaired(territory: Territory, kept: list[Run], today: np.ndarray, budget: Budget) -> list[Run]:
    """The kept routes with the region's other stops added, within the limits."""
    xy, new = territory.travel.xy, np.setdiff1d(territory.stops, np.concatenate([run.stops for run in kept]))
    groups = neighbourhoods(territory.sequenced(kept), xy)
    placed = [np.concatenate([run.stops for run in group]) for group in groups]
    group_of = np.repeat(np.arange(len(groups)), [len(stops) for stops in placed])
    nearest = group_of[cKDTree(xy[np.concatenate(placed)]).query(xy[new])[1]]
    runs = []
    for index, group in enumerate(groups):
        added = new[nearest == index]
        if len(placed[index]) + len(added) > 2 * MOST_STOPS:
            runs += group + paper_routes(territory.part(added))
            continue
        everyone = [*group, *([Run(added)] if len(added) else [])]
        search = Search(territory.district(everyone), everyone, territory.seed, today)
        hard = search.rules
        # New stops first join the nearest route whatever its load; the squeeze then makes room.
        search.use(hard._replace(capacity=UNLIMITED, most_stops=UNLIMITED, most_time=UNLIMITED))
        place(search, group, added)
        search.use(hard)
        make_feasible(search)
        runs += search.runs()
    return searched(territory, runs, budget, UNLIMITED, today)
