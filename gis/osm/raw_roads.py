"""Roads that are given as an OpenStreetMap file itself. They are read as the import reads them, with their law."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from pathlib import Path

from qgis.core import QgsRectangle

from ...solver.dividing.survey import road_map
from ...solver.progress import Progress
from ..interop.geometries import from_wkb
from ..read.layers.parts import SAMPLE_SIZE
from ..read.numbers import as_text
from ..read.opening import read_table
from ..read.options import ReadOptions
from ..read.road_parts import sampled_roads
from ..read.source import Source
from ..read.table import Table
from .extract import SUFFIXES, Extract, Part, read_extract
from .roads import ROAD_KEYS, roads_layer

# Footways, crossings and signals are elements too.
_ELEMENTS_A_ROAD = 3


def read_road_table(source: Source, options: ReadOptions, progress: Progress) -> Table:
    """The source as a table of roads, which is a sample if they are many.

    Of a file's lines, those count that a filter or a selection leaves.
    """
    path = source.path
    is_raw = path is not None and path.name.lower().endswith(SUFFIXES) and source.layer_name in ("", "lines")
    if path is None or not is_raw or not path.is_file():
        return sampled_roads(source, options, progress)
    if source.is_whole or (source.features is None and "subset=" not in source.uri):
        return _sampled(path, source.label, progress)
    table, shown = _within(path, source.label, None, progress), read_table(source, "roads", options, progress)
    ids = set(map(as_text, shown.column(shown.find("osm_id"))))
    return table.only([row for row, number in enumerate(table.numbers) if str(number) in ids])


def _sampled(path: Path, label: str, progress: Progress) -> Table:
    """A large file's sample tells only where it lies, by its first elements. Its roads are not counted."""
    most = _ELEMENTS_A_ROAD * road_map.FEW_ROADS
    extract = read_extract(path, ROAD_KEYS, progress.part(0, 0), "roads", Part(most=most))
    if len(extract.elements) < most:
        return _table(extract, label)
    table, some = _table(Extract([], [], []), label), extract.elements[:: max(most // SAMPLE_SIZE, 1)]
    return replace(
        table,
        rows=[[None] * len(table.fields)] * len(some),
        numbers=[int(each.id[1:]) for each in some],
        geometries=[from_wkb(each.wkb) for each in some],
        part_of=math.inf,
        read_part=partial(_within, path, label),
    )


def _within(path: Path, label: str, box: QgsRectangle | None, progress: Progress) -> Table:
    bounds = None if box is None else (box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum())
    return _table(read_extract(path, ROAD_KEYS, progress.part(0, 0), "roads", Part(bounds)), label)


def _table(extract: Extract, label: str) -> Table:
    layer = roads_layer(extract)
    numbers = [int(record["osm_id"]) for record in layer.records()]
    geometries = [from_wkb(each) for each in layer.geometries if each]
    warnings = tuple(extract.warnings)
    return Table(label, "roads", layer.crs, layer.fields, layer.rows, numbers, geometries, warnings=warnings)
