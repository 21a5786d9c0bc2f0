"""Weighs a finished plan that crosses borders against the strict one, and tells what it has saved or bought."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...cache import StageCache
from ...routing.evaluation import routes_of
from ...routing.vehicle_day import VehicleDay, stops_of
from ..changes import Change
from ..city.halts import Halts
from ..report.totals import saving
from ..searcher import Searcher


def without_steps(searcher: Searcher, halts: Halts) -> tuple[Searcher, Halts]:
    """The same searcher and halts, in strict regions."""
    problem = replace(halts.problem, borders=replace(halts.problem.borders, price=None), memory=StageCache())
    return replace(searcher, problem=problem), replace(halts, problem=problem)


def the_better(
    strict: list[VehicleDay], crossing: list[VehicleDay], searcher: Searcher, halts: Halts
) -> tuple[list[VehicleDay], dict[str, Any]]:
    """The `crossing` days if they pay for their steps or buy something, and else the `strict` ones; and the saving.

    What is `bought` is better `service`, `evenness` of work or visits, or `stillness`: fewer retailers change route.
    """
    change, bought = Change(halts, strict, crossing), None
    if change.service > 0:
        bought = "service"
    elif change.service < 0:
        crossing = strict
    elif change.saving < 0:
        strictly_moved, moved = (Change(halts, list(searcher.today), days).moved for days in (strict, crossing))
        bought = "evenness" if change.evenness > 0 else "stillness" if moved < strictly_moved else None
        crossing = crossing if bought else strict
    strictly_served, served = (int(np.isin(halts.leader_of, stops_of(days)).sum()) for days in (strict, crossing))
    saved = saving(routes_of(halts.problem, strict), routes_of(halts.problem, crossing))
    return crossing, {**saved, "served": served - strictly_served, "bought": bought}
