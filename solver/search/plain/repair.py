"""Brings today's routes up to date, changing them little."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ...routing.units import UNLIMITED
from ..budget import SearchBudget
from ..leg_table import MOST_STOPS
from .draft import DraftRoute
from .improve import searched
from .paper import paper_routes
from .refine import make_feasible, polished
from .region import RegionProblem
from .search import PlainSearch
from .squeeze import place
from .table import neighbourhoods


def repaired(
    region: RegionProblem, kept: list[DraftRoute], current_route_of: np.ndarray | None, budget: SearchBudget
) -> list[DraftRoute]:
    """The kept routes with the region's other stops added, within the limits. Their order is left only for a better."""
    xy, new = region.travel.xy, np.setdiff1d(region.stops, np.concatenate([draft.stops for draft in kept]))
    groups = neighbourhoods(kept, xy)
    placed = [np.concatenate([draft.stops for draft in group]) for group in groups]
    group_of = np.repeat(np.arange(len(groups)), [len(stops) for stops in placed])
    nearest = group_of[cKDTree(xy[np.concatenate(placed)]).query(xy[new])[1]]
    drafts = []
    for index, group in enumerate(groups):
        added = new[nearest == index]
        if len(placed[index]) + len(added) > 2 * MOST_STOPS:
            drafts += group + paper_routes(region.part(added))
            continue
        everyone = [*group, *([DraftRoute(added)] if len(added) else [])]
        search = PlainSearch(region.table(everyone), everyone, region.seed, current_route_of)
        hard, group = search.rules, group if budget.is_over() else polished(search, group, 1.0)
        # New stops first join the nearest route whatever its load; the squeeze then makes room.
        search.use(hard._replace(capacity=UNLIMITED, most_stops=UNLIMITED, most_time=UNLIMITED))
        place(search, group, added)
        search.use(hard)
        make_feasible(search)
        drafts += search.drafts()
    return searched(region, drafts, budget, UNLIMITED, current_route_of)
