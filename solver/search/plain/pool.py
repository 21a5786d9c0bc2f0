"""Routes a pool: a region's stops less those that it handed on, with the guests that it was handed."""

from __future__ import annotations

import numpy as np

from ...routing.shares import vehicles_for
from ...routing.units import UNLIMITED
from ..budget import SearchBudget
from ..cluster.hosting import hosted_loads
from ..cluster.kmeans import members
from .draft import DraftRoute
from .improve import searched
from .region import RegionProblem
from .start import favours_compact_routes, within_limits


def route_pool(
    pool: RegionProblem, pieces: list[DraftRoute], shares: np.ndarray, region_of: np.ndarray, budget: SearchBudget
) -> list[DraftRoute]:
    """The pool's routes. `pieces` are the parts of the strict routes that lie in it."""
    count = vehicles_for(shares[pool.stops].sum())
    if favours_compact_routes(pool, count) and count < len(pieces):
        stops = pool.stops
        label = hosted_loads(pool.travel.xy[stops], shares[stops], region_of[stops], pool.seed, pool.progress)
        _, drafts = within_limits(pool, [DraftRoute(stops[load]) for load in members(label)], False)
    else:
        _, drafts = within_limits(pool, pieces, True)
    return searched(pool, drafts, budget, UNLIMITED, None)
