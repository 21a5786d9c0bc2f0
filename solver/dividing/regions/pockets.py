"""Warns of pockets: regions so small that a vehicle of their own is wasted on them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...findings import Finding
from ...language import tr
from ...model.results import Region
from ...model.settings import USUAL_STEP_PRICE, Settings, may_step

_POCKET_RETAILERS = 10


def pocket_warning(regions: Sequence[Region], settings: Settings, are_given: bool = False) -> list[Finding]:
    """One warning for all the pockets among these regions, unless routes may step into them."""
    pockets = _pockets(regions, settings)
    if not pockets or may_step(settings):
        return []
    load = sum(region.demand for region in pockets)
    vehicles = len(pockets) - (int(load / settings.capacity) if settings.capacity else 0)
    retailers, step = sum(len(region.retailers) for region in pockets), ("cross_to_save", USUAL_STEP_PRICE)
    if are_given:
        message = tr(
            "Small regions: {count}, with {retailers} retailers. Each needs a vehicle, "
            "so they cost up to {vehicles} more.",
            count=len(pockets),
            retailers=retailers,
            vehicles=vehicles,
        )
        return [Finding("pockets", message, "regions", (step,))]
    below = max(len(region.retailers) for region in pockets) + 1
    message = tr(
        "Small regions cut off by barriers: {count}, with {retailers} retailers. Each needs a vehicle, so they "
        "cost up to {vehicles} more. “Merge regions below” (merge-below) at {below} lets them join a neighbour.",
        count=len(pockets),
        retailers=retailers,
        vehicles=vehicles,
        below=below,
    )
    return [Finding("pockets", message, "merge_below", (("merge_below", below), step))]


def _pockets(regions: Sequence[Region], settings: Settings) -> list[Region]:
    """Regions with a handful of retailers, or a tenth of a load, beside a larger one."""
    largest = max((len(region.retailers) for region in regions), default=0)
    return [
        region
        for region in regions
        if len(region.retailers) < largest
        and region.demand < (settings.capacity or np.inf)
        and (len(region.retailers) < _POCKET_RETAILERS or region.demand < (settings.capacity or 0) / 10)
    ]
