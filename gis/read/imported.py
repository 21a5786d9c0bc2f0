"""A file of retailers as a layer, read as the command would read it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...solver.findings import Finding
from ...solver.progress import Progress
from ..feature_set import FeatureSet, point_wkb
from .locating import spots, with_crs
from .numbers import as_text, decimal_mark, number
from .opening import read_table
from .options import ReadOptions
from .source import Source
from .table import Table


def imported_features(source: Source, options: ReadOptions, progress: Progress) -> tuple[FeatureSet, Sequence[Finding]]:
    table = with_crs(read_table(source, "retailers", options, progress), (), options)
    columns = [_column(table, name) for name in table.fields]
    rows = list(zip(*columns)) if columns else [()] * len(table.rows)
    return FeatureSet("", "Point", table.crs, table.fields, rows, point_wkb(spots(table))), table.warnings


def _column(table: Table, name: str) -> list:
    """A column's cells for a layer, which cannot remember a decimal mark: each number is written so as to need none."""
    cells = table.column(name)
    if table.geometries is not None:
        return cells
    mark = decimal_mark(cells) or table.decimal_mark
    values = [(cell, number(cell, mark), number(cell, "," if mark == "." else ".")) for cell in cells]
    if mark and name != table.find("id"):
        return [as_text(value if value != other and not np.isnan(value) else cell) for cell, value, other in values]
    return [as_text(cell) for cell in cells]
