"""Reads a typed point, and settles which coordinates it is in, where they cannot be the retailers'."""

from __future__ import annotations

import math
import re
import unicodedata

import numpy as np

from ...solver.findings import Finding, InputError
from ...solver.language import tr
from ..crs.projection import is_on_earth, wgs84
from ..interop.qt import crs_from
from .locating import in_degrees, lacks_a_crs, metres_apart, middle, name_of
from .numbers import coordinate
from .table import Table

WITHIN_REACH_M = 300_000.0


def typed_xy(text: str) -> tuple[float, float] | None:
    """The point in “x,y”; None if the text is not two numbers."""
    text = unicodedata.normalize("NFKC", text).strip("()[] ")
    cells = re.split(r" *; *" if ";" in text else r", +" if text.count(",") > 1 else r" *, *| +", text)
    values = [coordinate(cell, "," if "," in cell else ".") for cell in cells]
    return (values[0], values[1]) if len(values) == 2 and not any(map(math.isnan, values)) else None


def crs_of_depot(xy: np.ndarray, crs: str, retailers: Table) -> tuple[str, list[Finding]]:
    """The depot's CRS: `crs`, unless that puts it far from the retailers and it reads well as degrees."""
    centre = middle(retailers)
    if np.isnan(centre[0]) or np.abs(xy).max() > 180 or np.abs(xy).min() > 90:
        return crs, []
    if not is_on_earth(retailers.crs):
        if xy.any() and np.hypot(*(centre - xy)) > WITHIN_REACH_M:
            raise InputError("no_crs", lacks_a_crs(retailers, xy), "retailers")
        return crs, []
    here = in_degrees(centre[None], retailers.crs)[0]
    if crs_from(crs).isGeographic() or metres_apart(in_degrees(xy[None], crs)[0], here) < WITHIN_REACH_M:
        return crs, []
    # Swapped degrees are degrees too, and are refused as swapped later.
    if not (metres_apart(np.array([xy, xy[::-1]]), here) < WITHIN_REACH_M).any():
        return crs, []
    message = tr(
        "The depot {x:.8g}, {y:.8g} was taken for a longitude and a latitude, since in {crs} it is far from every "
        "retailer.",
        x=xy[0],
        y=xy[1],
        crs=name_of(crs),
    )
    return wgs84(), [Finding("depot_in_degrees", message, "depot")]
