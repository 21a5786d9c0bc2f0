"""Mends a layer that QGIS has made of a spreadsheet, by our own reading of the same file."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ....solver.findings import Finding
from ....solver.language import tr
from ..numbers import number
from ..table import Table, distinct_names
from .shapefiles import is_garbled


def mended_by(layer: Table, file: Table) -> Table:
    """The layer with the text that QGIS garbled and the zeros that it dropped; or a warning that it has lost rows."""
    if len(file.rows) > len(layer.rows):
        message = tr(
            "QGIS shows {shown:,} rows of {file}, but the file has {count:,}. A stray quotation mark can do this. "
            "Open it with the folder button beside Retailers, or give the file itself as the input.",
            shown=len(layer.rows),
            file=layer.label,
            count=len(file.rows),
        )
        return layer.warned(Finding("rows_lost", message, layer.subject))
    if len(file.rows) < len(layer.rows) or not layer.fields:
        return layer
    pairs = zip(layer.fields, file.fields) if len(layer.fields) == len(file.fields) else ()
    aliases = {shown: true for shown, true in pairs if shown != true and is_garbled(shown)}
    names = distinct_names([aliases.get(name, name) for name in layer.fields])
    kinds, columns = [], []
    for (shown, kind), name in zip(layer.fields.items(), names):
        cells, true = layer.column(shown), file.column(file.find(name))
        is_spoilt = all(isinstance(each, str) for each in true) and any(map(_was_spoilt, cells, true))
        kinds.append("text" if is_spoilt else kind)
        columns.append(true if is_spoilt else cells)
    mended = replace(layer, fields=dict(zip(names, kinds)), rows=list(zip(*columns)), aliases=aliases)
    return replace(mended, sheet_rows=file.sheet_rows).warned(*file.warnings)


def _was_spoilt(shown: Any, true: str) -> bool:
    if isinstance(shown, (int, float)):
        has_lost_digits = true.isdigit() and true != str(shown) and (true[0] == "0" and len(true) > 1 or len(true) > 15)
        return has_lost_digits and number(true) == float(shown)
    return is_garbled(shown) and shown.strip() != true
