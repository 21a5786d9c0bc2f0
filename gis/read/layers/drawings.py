"""Takes the map out of a CAD drawing, which also holds a title frame and labels."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from ....solver.language import tr
from ...interop.qt import POINT
from ..table import Table, distinct_names, is_blank
from .shapes import WANTED, leaving_out, only_usable


def is_drawing(table: Table) -> bool:
    """Whether a table has the fields that GDAL gives a DXF file, which a shapefile made from one has too."""
    return table.geometries is not None and {"Layer", "SubClasses", "Text"} <= set(table.fields)


def map_in(drawing: Table) -> Table:
    on_paper = drawing.column(drawing.find("PaperSpace"))
    is_kept = [value in (None, 0, "false") for value in on_paper]
    table = leaving_out(drawing, is_kept, tr("they are on the drawing's paper space"))
    return only_usable(_without_labels(table) if POINT in WANTED[table.subject] else table)


def _without_labels(table: Table) -> Table:
    """The drawing without its texts, which name the points beside them. Where all points are texts, they stay."""
    texts, geometries = table.column("Text"), table.geometries or ()
    points = [row for row, each in enumerate(geometries) if each.type() == POINT and not each.isEmpty()]
    labels = [row for row in points if not is_blank(texts[row])]
    marks = [row for row in points if is_blank(texts[row])]
    if not labels or not marks:
        return table
    label_xy, mark_xy = (
        np.nan_to_num([(geometries[row].vertexAt(0).x(), geometries[row].vertexAt(0).y()) for row in rows])
        for rows in (labels, marks)
    )
    nearest_label, nearest_mark = cKDTree(label_xy).query(mark_xy)[1], cKDTree(mark_xy).query(label_xy)[1]
    rows = [[*row, None] for row in table.rows]
    fields = {**table.fields, distinct_names(["name"], list(table.fields))[0]: "text"}
    for mark, label in enumerate(nearest_label.tolist()):
        if nearest_mark[label] == mark:
            rows[marks[mark]][-1] = texts[labels[label]]
    dropped = set(labels)
    is_kept = [row not in dropped for row in range(len(rows))]
    return leaving_out(replace(table, fields=fields, rows=rows), is_kept, tr("they are text labels"))
