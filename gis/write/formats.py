"""The kinds of file that we export. The dock, Processing and the command all offer them from these tables."""

from __future__ import annotations

from pathlib import Path
from typing import Callable, NamedTuple

from ...solver.language import later
from . import tables, tracks
from .paper.route_pages import write_route_pages
from .paper.wall_map import write_wall_map
from .paperwork import Paperwork
from .workbook import write_workbook


class ExportFormat(NamedTuple):
    """One kind of file. `holds` is layers, routes or map. `write` is None where `Export` has more to do."""

    suffix: str
    title: str
    holds: str
    write: Callable[[Path, Paperwork], None] | None = None


FORMATS = (
    ExportFormat(".shp", later("Shapefiles"), "layers"),
    ExportFormat(".gpkg", later("GeoPackage"), "layers"),
    ExportFormat(".xlsx", later("Workbook of stops"), "routes", write_workbook),
    ExportFormat(".csv", later("Table of stops"), "routes", tables.write_csv),
    ExportFormat(".pdf", later("Drivers' pages"), "routes", write_route_pages),
    ExportFormat(".gpx", later("Tracks"), "routes", tracks.write_gpx),
    ExportFormat(".kml", later("Tracks"), "routes", tracks.write_kml),
    ExportFormat(".pdf", later("Wall map"), "map", write_wall_map),
    ExportFormat(".png", later("Wall map"), "map", write_wall_map),
)
LAYER_FORMATS, DRIVER_FORMATS, MAP_FORMATS = (
    tuple(kind.suffix for kind in FORMATS if kind.holds == holds) for holds in ("layers", "routes", "map")
)


def format_of(path: Path, as_map: bool) -> ExportFormat:
    """The kind of file that has this ending. A PDF file is the drivers' pages, unless a map is wanted."""
    fitting = [kind for kind in FORMATS if kind.suffix == path.suffix.lower()]
    return fitting[-1 if as_map else 0]
