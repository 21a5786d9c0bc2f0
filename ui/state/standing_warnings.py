"""The warnings that still hold. Each lasts until what gave it is done again."""

from __future__ import annotations

from collections.abc import Sequence

from ...gis.read.table import listed
from ...solver.findings import Finding
from ...solver.language import tr
from .dock_words import with_titles, without_flags
from .plan_record import PlanRecord
from .project_state import ProjectState

# What gives warnings, in the order in which they are shown.
_ORIGINS = ("plan", "divide", "file", "other")


def note_warnings(state: ProjectState, origin: str, warnings: Sequence[Finding]) -> None:
    """Let these take the place of the earlier ones of their origin: plan, divide, file or other."""
    rows = [[each.code, each.message, each.subject, [list(pair) for pair in each.remedies]] for each in warnings]
    outlived = ("divide", "other") if origin == "plan" else ()
    state.warnings = {**{key: old for key, old in state.warnings.items() if key not in outlived}, origin: rows}


def standing_warnings(state: ProjectState) -> list[Finding]:
    """The warnings in the dock's words. First come shops without a delivery, broken limits, and what a click mends."""
    found: dict[str, Finding] = {}
    for origin in _ORIGINS:
        for code, message, subject, remedies in state.warnings.get(origin, ()):
            # A plan knows of more unserved retailers than a division does.
            words = without_flags(with_titles(message, state.plan, code))
            key = code if code == "unserved" else message
            found.setdefault(key, Finding(code, words, subject, tuple(map(tuple, remedies))))
    limits = {"broken_limits", *(code for route in state.plan.routes.values() for code in route.problems)}
    limits.discard("no_crossing")
    return sorted(
        found.values(), key=lambda each: (each.code != "unserved", each.code not in limits, not each.remedies)
    )


def shortened_locks(before: PlanRecord, after: PlanRecord) -> list[Finding]:
    """A warning for the locked routes that have fewer stops than they had."""
    has = {name: len(route.stops) for name, route in after.routes.items()}
    fewer = {name: len(before.routes[name].stops) - has.get(name, 0) for name in before.locked}
    lost = [f"{before.title(name)} (−{count})" for name, count in fewer.items() if count > 0]
    message = tr(
        "Locked routes lost the stops that are no longer among the retailers: {routes}.", routes=listed(lost, 8)
    )
    return [Finding("lock_shortened", message)] if lost else []


def idle_routes(state: ProjectState) -> list[Finding]:
    """A warning for yesterday's routes that were to be kept, and have no work today."""
    kept = state.yesterday.plan.titles if state.yesterday and state.keeps_drivers else {}
    idle = [title for name, title in kept.items() if name not in state.plan.routes]
    message = tr(
        "Routes with no work today: {routes}. Their shops did not order, or went to other routes. "
        "To keep one running, click Undo, lock it on the Routes tab, and plan again.",
        routes=listed(idle, 8),
    )
    return [Finding("idle_routes", message)] if idle else []
