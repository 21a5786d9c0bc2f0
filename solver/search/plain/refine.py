"""The phases of the search in one table."""

from __future__ import annotations

from collections.abc import Sequence

from ..budget import SearchBudget
from .draft import DraftRoute
from .search import PlainSearch
from .squeeze import drop_a_route, even_out, spill, squeeze

_SQUEEZE_ROUNDS = 150


def make_feasible(search: PlainSearch) -> None:
    """Bring every route within the limits, with more routes only if it must."""
    if not squeeze(search, _SQUEEZE_ROUNDS):
        spill(search)


def shed_vehicles(search: PlainSearch, budget: SearchBudget) -> None:
    """Do away with one route after another, for as long as that pays."""
    while search.rules.vehicle_price > 0 and not budget.is_over() and drop_a_route(search, _SQUEEZE_ROUNDS):
        pass


def cool(search: PlainSearch, budget: SearchBudget, hot: float, cold: float) -> None:
    """Anneal from `hot` to `cold`, and end on the best routes seen."""
    best, best_score = search.snapshot(), _score(search)
    with budget.in_kernels():
        for iterations, used in budget.chunks():
            search.iterate(iterations, hot * (cold / hot) ** used)
            if _score(search) < best_score:
                best, best_score = search.snapshot(), _score(search)
            budget.report(used, min(search.cost, best_score[1]))
    search.load(search.drafts(best))


def even_and_cool(search: PlainSearch, measure: str, budget: SearchBudget) -> None:
    """Make the routes equal in `measure`, then lower their cost while they stay so."""
    even_out(search, measure, 4 * _SQUEEZE_ROUNDS)
    search.use(search.rules._replace(strain_price=max(search.rules.strain_price, 100 * search.gap_price)))
    cool(search, budget, 0.5, 0.5 / 30)


def polished(search: PlainSearch, drafts: Sequence[DraftRoute], persistence: float) -> list[DraftRoute]:
    """The routes after Lin–Kernighan. A shorter way can be a slower one, so the shift is checked again."""
    table = search.table
    shortened = (table.sequenced(draft, afresh=False, persistence=persistence) for draft in drafts)
    return [draft if table.breaks_limits(better) else better for draft, better in zip(drafts, shortened)]


def _score(search: PlainSearch) -> tuple[float, float]:
    return round(search.strain, 6), search.cost
