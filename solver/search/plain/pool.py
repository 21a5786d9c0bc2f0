"""Routes a pool: a region's stops less those that it handed on, with the guests that it was handed."""

from __future__ import annotations

import numpy as np

from ...geometry.polyline import norm
from ...routing.shares import vehicles_for
from ...routing.units import UNLIMITED
from ..budget import SearchBudget
from ..cluster.balanced import Pinned, balance, density_centres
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
        _, drafts = within_limits(pool, _clusters(pool, count, shares[pool.stops], region_of[pool.stops]), False)
    else:
        _, drafts = within_limits(pool, pieces, True)
    return searched(pool, drafts, budget, UNLIMITED, None)


def _clusters(pool: RegionProblem, count: int, share: np.ndarray, region: np.ndarray) -> list[DraftRoute]:
    """Compact clusters of even load. The guests from one region stay together, so that they cost a single step."""
    xy = pool.travel.xy[pool.stops]
    hosts, *parties = sorted(members(region), key=lambda stops: (-share[stops].sum(), stops[0]))
    centres = density_centres(xy, share, count, np.random.default_rng(pool.seed))
    count = len(centres)
    label = np.empty(len(xy), dtype=np.int64)
    pinned = Pinned(np.zeros(count), np.zeros(count), np.zeros((count, 2)))
    for party in parties:
        excess = (pinned.weight + share[party].sum() - 1).clip(0)
        label[party] = centre = np.lexsort((norm(centres - xy[party].mean(axis=0)), excess))[0]
        pinned.weight[centre] += share[party].sum()
        pinned.stops[centre] += len(party)
        pinned.sum_xy[centre] += xy[party].sum(axis=0)
    room = max(1 - share.mean(), share.sum() / count * 1.0005)
    label[hosts] = balance(xy[hosts], share[hosts], room, centres, pool.progress, pinned)
    return [DraftRoute(pool.stops[cluster]) for cluster in members(label)]
