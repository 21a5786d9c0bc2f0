"""Turns tables into barriers, plain lines and the study area."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from qgis.core import QgsGeometry, QgsGeometryCollection
from shapely.ops import unary_union

from ...solver.findings import Finding, InputError
from ...solver.geometry import shapes
from ...solver.language import tr
from ...solver.model.inputs import Barrier
from ...solver.progress import Progress
from ..crs.local_plane import LONGEST_PIECE_M, LocalPlane, metres_a_unit
from ..crs.projection import Projection
from ..interop.geometries import to_shapely
from ..interop.qt import LINE, POINT, POLYGON
from . import tags
from .amounts import amounts, unreadable_number
from .numbers import as_text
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
_YES = ("1", "yes", "true", "y", "t", "是")
_ROWS_AT_ONCE = 200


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


def plain_lines(table: Table, plane: LocalPlane, progress: Progress) -> tuple[list[tuple[int, Any]], list[Finding]]:
    """The lines with their rows, and no vertex added."""
    skipped = _Skipped(table)
    found = list(_geometries(table, plane, skipped, progress, densify=False))
    return found, skipped.findings()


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

    def flat(original: QgsGeometry) -> QgsGeometry:
        geometry = QgsGeometry(original.constGet().segmentize())
        geometry.get().dropZValue()
        geometry.get().dropMValue()
        if seam is not None:
            seam.geometry(geometry)
        if densify and piece < geometry.length() < 1e5 * piece and geometry.type() in (LINE, POLYGON):
            return geometry.densifyByDistance(piece)
        return geometry

    given = table.geometries or ()
    for first in range(0, len(given), _ROWS_AT_ONCE):
        progress.check()
        batch = range(first, min(first + _ROWS_AT_ONCE, len(given)))
        usable = [row for row in batch if not given[row].isEmpty() and given[row].type() != POINT]
        moved = dict(zip(usable, _transformed([flat(given[row]) for row in usable], projection)))
        for row in batch:
            shape = None if moved.get(row) is None else to_shapely(moved[row])
            if shape is None or not 0 < shape.length < np.inf:
                skipped.rows.append(row)
            else:
                yield row, shape


def _transformed(geometries: list[QgsGeometry], projection: Projection) -> list[QgsGeometry | None]:
    """The geometries transformed; None for one that has no place in the target. A call costs more than a road does."""
    together = QgsGeometryCollection()
    for geometry in geometries:
        together.addGeometry(geometry.constGet().clone())
    collection = QgsGeometry(together)
    if projection.geometry(collection) and len(parts := collection.asGeometryCollection()) == len(geometries):
        return list(parts)
    return [geometry if projection.geometry(geometry) else None for geometry in geometries]
