"""What the dock says when a job is done, and the state has taken its result."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ...gis.read.table import listed
from ...gis.results.region_words import unsplit_lines
from ...gis.results.report import remarks, suggestion_line
from ...solver.language import tr
from .map_update import MapUpdate
from .project_state import ProjectState


def division_news(state: ProjectState, update: MapUpdate, settings: Mapping[str, Any]) -> str:
    if state.is_new_day:
        return tr("The map still shows yesterday's routes. Click “Plan routes” for today's.")
    suggested = update.summary.get("suggested")
    news = suggestion_line(suggested) if suggested else tr("Regions: {count}.", count=len(update.regions))
    if (outdated := len(state.outdated())) and state.plan.has_a_past:
        news += " " + tr("Outdated routes: {count}. Click “Plan the rest” under “From now on”.", count=outdated)
    elif outdated:
        news += " " + tr("Outdated routes: {count}. Plan again to redo their regions.", count=outdated)
    # Given regions are never split.
    return " ".join([news, *(() if update.is_given else unsplit_lines(update.region_facts, settings))])


def plan_news(state: ProjectState, update: MapUpdate, earlier_news: str, undone: Sequence[str]) -> str:
    """The news of a plan. `earlier_news` is said again, and `undone` are the routes whose edits the plan replaced."""
    summary, lines = dict(update.summary), []
    if undone:
        lines.append(
            tr("Your edits to {routes} were planned anew. To keep them, undo, and lock them.", routes=listed(undone, 5))
        )
    if pinned := state.plan.days_of(state.plan.pinned):
        lines.append(tr("Pinned retailers that kept their days: {count}.", count=len(pinned)))
    lines.append(suggestion_line(summary["suggested"]) if "suggested" in summary else earlier_news)
    if state.yesterday and "moved" in summary:
        # This takes the place of the remark, which names a field.
        moved = summary.pop("moved")
        changed = tr("Shops that changed route: {moved:,}. “Messages” lists them.", moved=moved)
        lines.append(changed if moved else tr("No shop changed route."))
    # Steps may change a region's routes although the region itself is as it was.
    if update.reused and not summary["steps"]:
        lines.append(tr("Regions that had not changed, and were kept: {count}.", count=update.reused))
    return " ".join(filter(None, [*lines, *remarks(summary)]))


def pricing_news(had_plan: bool) -> str:
    if had_plan:
        return tr("These are today's routes. Undo brings your plan back, with its locks and moves.")
    return tr("These are today's routes. Plan routes, and see the saving under Compare.")
