"""The phases of the search in one district."""

from __future__ import annotations

from collections.abc import Sequence

from ..district import Run
from .budget import Budget
from .search import Search
from .squeeze import breaks_limits, drop_a_route, even_out, spill, squeeze

_SQUEEZE_ROUNDS = 150


def make_feasible(search: Search) -> None:
    if not squeeze(search, _SQUEEZE_ROUNDS):
        spill(search)


def shed_vehicles(search: Search, budget: Budget) -> None:
    while search.rules.vehicle_price > 0 and not budget.hurried() and drop_a_route(search, _SQUEEZE_ROUNDS):
        pass


def cool(search: Search, budget: Budget, hot: float, cold: float) -> None:
    """Anneal from `hot` to `cold`, and end on the best routes seen."""
    best, best_score = search.snapshot(), _score(search)
    with budget.in_kernels():
        for steps, used in budget.chunks():
            search.steps(steps, hot * (cold / hot) ** used)
            if _score(search) < best_score:
                best, best_score = search.snapshot(), _score(search)
            budget.report(used, min(search.cost, best_score[1]))
    search.load(search.runs(best))


def level(search: Search, measure: str, budget: Budget) -> None:
    """Make the routes equal in `measure`, then lower their cost while they stay so."""
    even_out(search, measure, 4 * _SQUEEZE_ROUNDS)
    search.use(search.rules._replace(strain_price=max(search.rules.strain_price, 100 * search.gap_price)))
    cool(search, budget, 0.5, 0.5 / 30)


def polished(search: Search, runs: Sequence[Run], persistence: float) -> list[Run]:
    """Lin–Kernighan on each route. A shorter way can be a slower one, so the shift is checked again."""
    district = search.district
    shortened = (district.sequenced(run, afresh=False, persistence=persistence) for run in runs)
    return [run if breaks_limits(district, better) else better for run, better in zip(runs, shortened)]


def _score(search: Search) -> tuple[float, float]:
    return round(search.strain, 6), search.cost
