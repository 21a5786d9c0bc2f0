"""Turns tables into barriers, roads and the study area."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from qgis.core import QgsGeometry
from shapely.ops import unary_union

from ...solver.findings import Finding, InputError
from ...solver.geometry import shapes
from ...solver.language import tr
from ...solver.model.inputs import Barrier, Road
from ...solver.progress import Progress
from ..crs.local_plane import LONGEST_PIECE_M, LocalPlane, metres_a_unit
from ..interop.geometries import to_shapely
from ..interop.qt import LINE, POINT, POLYGON
from . import tags
from .amounts import amounts, unreadable_number
from .numbers import as_text, number
from .options import ReadOptions
from .table import Table, folded, is_blank

NAME_FIELDS = ("name", "名称", "ref")
_SPELLINGS = {
    "": ("",),
    "must": ("must", "must divide", "必须", "必须分割"),
    "may": ("may", "may divide", "可以", "可分割", "可以分割"),
    "ignore": ("ignore", "忽略"),
}
_GRADES = {word: grade for grade, words in _SPELLINGS.items() for word in words}
_KM_A_MILE = 1.609344
_YES = ("1", "yes", "true", "y", "t", "是")


def read_barriers(
    table: Table, drawn: bool, plane: LocalPlane, options: ReadOptions, progress: Progress
) -> tuple[tuple[Barrier, ...], list[Finding]]:
    field = table.find(options.detour_field or "w_m")
    detours, cells = amounts(table, field), table.column(field)
    names, tunnels, locations = table.column(table.find(*NAME_FIELDS)), _tag(table, "tunnel"), _tag(table, "location")
    at_grade = [value in _YES for value in _tag(table, "at_grade")]
    grades = _grades(table, options.grade_field)
    found, warnings = [], _Skipped(table)
    for row, geometry in _geometries(table, plane, warnings, progress, densify=True):
        if not is_blank(cells[row]) and not detours[row] >= 0:
            raise unreadable_number(table, row, field, "barriers")
        if grades[row] or not tags.is_underground(tunnels[row], locations[row]):
            w = None if is_blank(cells[row]) else float(detours[row])
            found.append(Barrier(geometry, as_text(names[row]), w, drawn and w is None, at_grade[row], grades[row]))
    return tuple(found), warnings.findings()


def read_roads(
    table: Table, plane: LocalPlane, options: ReadOptions, progress: Progress
) -> tuple[tuple[Road, ...], list[Finding]]:
    oneway_field = table.chosen(options.oneway_field, "oneway_field")
    oneways = _tag(table, oneway_field or "oneway")
    bridges, tunnels, classes = _tag(table, "bridge"), _tag(table, "tunnel"), _tag(table, "highway", "fclass")
    speed_field = table.chosen(options.speed_field, "speed_field", "speed")
    speeds = [_speed(value) for value in table.column(speed_field)]
    found, skipped = [], _Skipped(table)
    for row, geometry in _geometries(table, plane, skipped, progress, densify=False):
        if oneways[row] not in tags.ONEWAY:
            message = tr(
                "{place}: the one-way value “{value}” is not known. Use yes, true, 1 or F along the line; -1 or T "
                "against it; no, false, 0, B or nothing for both ways.",
                place=table.place(row),
                value=oneways[row],
            )
            raise InputError("bad_oneway", message, "roads")
        if classes[row] not in tags.NOT_FOR_VANS:
            bridge, tunnel = tags.is_set(bridges[row]), tags.is_set(tunnels[row]) and tunnels[row] != "building_passage"
            found.append(
                Road(geometry, tags.ONEWAY[oneways[row]], speeds[row], bridge, tunnel, classes[row] in tags.MOTORWAYS)
            )
    if not found:
        raise InputError("empty_layer", tr("{file} has no road that a van can drive.", file=table.label), "roads")
    warnings = skipped.findings()
    if speed_field and (count := sum(road.speed is None for road in found)):
        message = tr(
            "Roads in {file} without a usable speed, driven at the default: {count}.", file=table.label, count=count
        )
        warnings.append(Finding("speed_missing", message, "speed_field"))
    return tuple(found), warnings


def read_area(table: Table, plane: LocalPlane, progress: Progress) -> Any:
    polygons = [
        shapes.polygonal(each) for _, each in _geometries(table, plane, _Skipped(table), progress, densify=True)
    ]
    return unary_union(polygons)


def outlines(table: Table, plane: LocalPlane, progress: Progress) -> tuple[list[tuple[int, Any]], list[Finding]]:
    """The polygons with their rows, as they are, even if invalid."""
    skipped = _Skipped(table)
    # Our own exports come in pieces shorter than this, and so come back exactly.
    found = list(_geometries(table, plane, skipped, progress, densify=True, piece_m=3 * LONGEST_PIECE_M))
    return found, skipped.findings()


def _grades(table: Table, name: str | None) -> list[str]:
    field = table.find(name) if name else None
    cells = [as_text(value) for value in table.column(field)]
    for row, cell in enumerate(cells):
        if folded(cell) not in _GRADES:
            message = tr(
                "{place}: the grade “{value}” in “{field}” is not known. Use must, may or ignore, or leave it empty.",
                place=table.place(row),
                value=cell,
                field=field,
            )
            raise InputError("bad_grade", message, "grade_field")
    return [_GRADES[folded(cell)] for cell in cells]


def _speed(value: Any) -> float | None:
    text = folded(as_text(value))
    speed = number(text.removesuffix("km/h").removesuffix("mph")) * (_KM_A_MILE if text.endswith("mph") else 1)
    return speed if speed > 0 else None


def _tag(table: Table, *names: str) -> list[str]:
    """A field's values, folded; or the tag's, in a layer that was read straight from OpenStreetMap."""
    field, packed = table.find(*names), table.find("other_tags")
    if field is None and packed is not None:
        return [tags.other_tags(text).get(names[0], "") for text in table.column(packed)]
    return [folded(as_text(value)) for value in table.column(field)]


class _Skipped:
    """The rows whose geometry could not be used."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self.rows: list[int] = []

    def findings(self) -> list[Finding]:
        if not self.rows:
            return []
        message = tr(
            "Features without a usable line or polygon, left out: {count}. The first is {place}.",
            count=len(self.rows),
            place=self._table.place(self.rows[0]),
        )
        return [Finding("features_skipped", message, self._table.subject)]


def _geometries(
    table: Table,
    plane: LocalPlane,
    skipped: _Skipped,
    progress: Progress,
    densify: bool,
    piece_m: float = LONGEST_PIECE_M,
) -> Iterator[tuple[int, Any]]:
    """Each row's geometry for shapely: flat, without curves, and on the ground."""
    projection, piece = plane.inward(table.crs), piece_m / metres_a_unit(table.crs)
    seam = plane.seam(table.crs)
    for row, original in enumerate(table.geometries or ()):
        if row % 200 == 0:
            progress.check()
        if original.isEmpty() or original.type() == POINT:
            skipped.rows.append(row)
            continue
        geometry = QgsGeometry(original.constGet().segmentize())
        geometry.get().dropZValue()
        geometry.get().dropMValue()
        if seam is not None:
            seam.geometry(geometry)
        if densify and piece < geometry.length() < 1e5 * piece and geometry.type() in (LINE, POLYGON):
            geometry = geometry.densifyByDistance(piece)
        shape = to_shapely(geometry) if projection.geometry(geometry) else None
        if shape is None or not 0 < shape.length < np.inf:
            skipped.rows.append(row)
        else:
            yield row, shape
