"""Opens a large layer of roads as a sample, from which any part of it can be read."""

from __future__ import annotations

import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from qgis.core import QgsRectangle

from ...solver.dividing.survey import road_map
from ...solver.progress import Progress
from .geojson_index import GeoJsonIndex
from .layers.parts import GEOJSON, SAMPLE_SIZE
from .opening import read_table
from .options import ReadOptions
from .source import SAMPLE, Source
from .table import Table

_LEAST_BYTES_A_FEATURE = 80


def sampled_roads(source: Source, options: ReadOptions, progress: Progress) -> Table:
    """All the rows of a small layer. Of a large one, a sample that can `read_part`."""
    index = _index_of(source, progress)
    if index is None:
        table = read_table(replace(source, part=SAMPLE), "roads", options, progress)
        return table if table.part_of is None else replace(table, read_part=partial(_of_layer, source, options))
    count = len(index.spans)
    table = _cut(source, options, index, np.arange(count) % max(count // SAMPLE_SIZE, 1) == 0, progress)
    return replace(table, part_of=count, read_part=partial(_of_geojson, source, options, index))


def _of_layer(source: Source, options: ReadOptions, box: QgsRectangle | None, progress: Progress) -> Table:
    return read_table(replace(source, part=box), "roads", options, progress)


def _index_of(source: Source, progress: Progress) -> GeoJsonIndex | None:
    """The index of a source that is all of a large GeoJSON file."""
    path = source.path
    is_file = source.is_whole or (source.features is None and "|" not in source.uri)
    if path is None or not is_file or path.suffix.lower() not in GEOJSON or not path.is_file():
        return None
    is_long = path.stat().st_size > _LEAST_BYTES_A_FEATURE * road_map.FEW_ROADS
    index = GeoJsonIndex.of(path, progress) if is_long else None
    count = 0 if index is None else len(index.spans)
    # Of a file with several kinds of shape, a project's layer holds one kind.
    return index if count > road_map.FEW_ROADS and source.count in (-1, count) else None


def _of_geojson(
    source: Source, options: ReadOptions, index: GeoJsonIndex, box: QgsRectangle | None, progress: Progress
) -> Table:
    if box is None or not index.is_current():
        return _of_layer(source, options, box, progress)
    is_chosen = index.touching(box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum())
    return _cut(source, options, index, is_chosen, progress)


def _cut(source: Source, options: ReadOptions, index: GeoJsonIndex, is_chosen: np.ndarray, progress: Progress) -> Table:
    with tempfile.TemporaryDirectory(prefix="barrier_routes_") as scratch:
        copy = Path(scratch) / index.path.name
        numbers = index.cut(is_chosen, copy)
        table = read_table(Source(source.label, source.key, str(copy)), "roads", options, progress)
    # Features without ids of their own are counted. A project's layer may have been given another CRS than its file's.
    is_counted = list(table.numbers) == list(range(len(numbers)))
    return replace(table, numbers=numbers if is_counted else table.numbers, crs=source.crs or table.crs)
