"""Turns a table of polygons into given regions."""

from __future__ import annotations

from typing import Any

from ...solver.findings import Finding, InputError
from ...solver.language import tr
from ...solver.model.inputs import MAX_REGION_NUMBER, GivenRegion
from ...solver.progress import Progress
from ..crs.local_plane import LocalPlane
from .lines import NAME_FIELDS, outlines
from .numbers import as_text, number
from .table import Table, is_blank, listed


def read_regions(table: Table, plane: LocalPlane, progress: Progress) -> tuple[tuple[GivenRegion, ...], list[Finding]]:
    """The polygons with their names and numbers. A `region` that is no number serves as a name."""
    names, labels = table.column(table.find(*NAME_FIELDS, "区域名称")), table.column(table.find("region", "区域编号"))
    polygons, warnings = outlines(table, plane, progress)
    if not polygons:
        message = tr("{file} has no polygon in it, so it gives no regions.", file=table.label)
        raise InputError("empty_layer", message, "regions")
    numbers = {row: _region_number(labels[row]) for row, _ in polygons}
    # Features with one label are one region, whether or not the label is a number.
    odd = sorted({as_text(labels[row]) for row, found in numbers.items() if not found and not is_blank(labels[row])})
    taken = set(numbers.values())
    spare = dict(zip(odd, (each for each in range(1, len(numbers) + 1) if each not in taken)))
    if odd:
        message = tr(
            "{file}: these values of “region” are no whole numbers from 1 to {most:,}, so the regions were numbered "
            "afresh: {values}.",
            file=table.label,
            most=MAX_REGION_NUMBER,
            values=listed([f"{label} → {new}" for label, new in spare.items()], 8),
        )
        warnings.append(Finding("regions_renumbered", message, "regions"))
    regions = []
    for row, polygon in polygons:
        label = as_text(labels[row])
        name = " ".join(as_text(names[row]).split()) or (label if label in spare else "")
        regions.append(GivenRegion(polygon, name, numbers[row] or spare.get(label), table.place(row)))
    return tuple(regions), warnings


def _region_number(value: Any) -> int | None:
    found = number(as_text(value))
    return int(found) if 1 <= found <= MAX_REGION_NUMBER and found % 1 == 0 else None
