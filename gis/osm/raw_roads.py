"""Roads that are given as an OpenStreetMap file itself. They are read as the import reads them, with their law."""

from __future__ import annotations

from ...solver.progress import Progress
from ..interop.geometries import from_wkb
from ..read.numbers import as_text
from ..read.opening import read_table
from ..read.options import ReadOptions
from ..read.source import Source
from ..read.table import Table
from .extract import SUFFIXES, read_extract
from .roads import ROAD_KEYS, roads_layer


def read_road_table(source: Source, options: ReadOptions, progress: Progress) -> Table:
    """The source as a table of roads. Of a file's lines, those count that a filter or a selection leaves."""
    path = source.path
    is_raw = path is not None and path.name.lower().endswith(SUFFIXES) and source.layer_name in ("", "lines")
    if path is None or not is_raw or not path.is_file():
        return read_table(source, "roads", options, progress)
    extract = read_extract(path, ROAD_KEYS, progress.part(0, 0), "roads")
    layer = roads_layer(extract)
    numbers = [int(record["osm_id"]) for record in layer.records()]
    geometries = [from_wkb(each) for each in layer.geometries if each]
    warnings = tuple(extract.warnings)
    table = Table(source.label, "roads", layer.crs, layer.fields, layer.rows, numbers, geometries, warnings=warnings)
    if source.is_whole or (source.features is None and "subset=" not in source.uri):
        return table
    shown = read_table(source, "roads", options, progress)
    ids = set(map(as_text, shown.column(shown.find("osm_id"))))
    return table.only([row for row, number in enumerate(numbers) if str(number) in ids])
