"""The kinds of file that we export. The dock, Processing and the command all offer them from this table."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Callable, NamedTuple

from ...solver.language import later
from ..feature_set import FeatureSet
from . import tables, tracks
from .picture import write_picture


class ExportFormat(NamedTuple):
    """One kind of file. `holds` is layers, routes or picture. `write` is None where `Export` has more to do."""

    title: str
    holds: str
    write: Callable[[Path, Mapping[str, FeatureSet]], None] | None = None
    needs_main_thread: bool = False


FORMATS = {
    ".shp": ExportFormat(later("Shapefiles"), "layers"),
    ".gpkg": ExportFormat(later("GeoPackage"), "layers"),
    ".xlsx": ExportFormat(later("Workbook of stops"), "routes", tables.write_workbook),
    ".csv": ExportFormat(later("Table of stops"), "routes", tables.write_csv),
    ".pdf": ExportFormat(later("A page a route"), "routes", needs_main_thread=True),
    ".gpx": ExportFormat(later("Tracks"), "routes", tracks.write_gpx),
    ".kml": ExportFormat(later("Tracks"), "routes", tracks.write_kml),
    ".png": ExportFormat(later("Picture of the map"), "picture", write_picture),
}
LAYER_FORMATS = tuple(suffix for suffix, kind in FORMATS.items() if kind.holds == "layers")
DRIVER_FORMATS = tuple(suffix for suffix, kind in FORMATS.items() if kind.holds == "routes")
