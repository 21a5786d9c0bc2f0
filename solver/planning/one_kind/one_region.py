"""Routes one region: cluster, sequence, improve."""

from __future__ import annotations

import time
from dataclasses import replace

from ...cluster.paper import paper_routes
from ...improve.budget import SearchBudget
from ...improve.region import briefly_improved, evened, improved
from ...improve.repair import repaired
from ...improve.start import may_add_vehicles
from ...model.results import Route
from ...price.routes import price_and_split_overlong
from ...problem.region import RegionProblem
from .region_tasks import RegionTask

# The share of the budget that goes on making the work even, where that is asked for.
_FOR_EVEN_WORK = 0.3


def route_region(region: RegionProblem, task: RegionTask, budget: SearchBudget) -> list[Route]:
    """The region's routes, drawn and priced."""
    data, settings, started = region.data, region.data.settings, time.monotonic()
    even_budget = replace(budget.share(_FOR_EVEN_WORK), report=lambda used, cost: None)
    budget = budget.share(1 - _FOR_EVEN_WORK if settings.even else 1.0)
    if task.kept and task.current_route_of is not None:
        drafts = repaired(region, task.kept, task.current_route_of, budget)
        return price_and_split_overlong(evened(region, drafts, even_budget, task.current_route_of), data)

    if settings.method != "paper" and (found := briefly_improved(region, budget)) is not None:
        return price_and_split_overlong(evened(region, found, even_budget, None), data)

    # Cluster by k-means, and sequence by Lin–Kernighan.
    kmeans_drafts = paper_routes(region)
    if settings.even:
        drafts = (
            kmeans_drafts if settings.method == "paper" else improved(region, kmeans_drafts, budget.left_since(started))
        )
        return price_and_split_overlong(evened(region, drafts, even_budget, None), data)

    paper = price_and_split_overlong(kmeans_drafts, data)
    if settings.method == "paper":
        return paper

    # Improve on them.
    budget.report(0.0, sum(route.cost for route in paper))
    best = price_and_split_overlong(improved(region, kmeans_drafts, budget.left_since(started)), data)
    # The search went by a table. What counts is the way as it is drawn.
    if len(best) > len(paper) and not may_add_vehicles(region):
        return paper
    return min(best, paper, key=lambda routes: sum(route.cost for route in routes))
