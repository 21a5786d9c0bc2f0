"""Tells a plan's layers from the user's own, in a GeoPackage that holds both."""

from __future__ import annotations

import contextlib
import json
import sqlite3
from dataclasses import replace
from pathlib import Path

from ..source import Source


def result_layers(path: Path) -> set[str]:
    """The names of the layers that an earlier plan wrote into this file."""
    records = _rows(path, "SELECT record FROM barrier_routes WHERE content = 'plan'")
    try:
        return {name for record in records for name in json.loads(record)["layers"]}
    except (ValueError, TypeError, KeyError):
        return set()


def polygons_as_read(source: Source) -> Source:
    """A source of polygons, which now names an earlier plan's regions if its file has no others to read."""
    if source.layer_name or source.path is None:
        return source
    query = "SELECT table_name FROM gpkg_geometry_columns WHERE geometry_type_name LIKE '%POLYGON'"
    is_ours = "regions" in result_layers(source.path) and _rows(source.path, query) == ["regions"]
    return replace(source, uri=f"{source.path}|layername=regions") if is_ours else source


def _rows(path: Path, query: str) -> list[str]:
    """The first column of a query's answer; nothing if the file is no GeoPackage, or lacks the table."""
    if path.suffix.lower() != ".gpkg" or not path.is_file():
        return []
    with contextlib.suppress(sqlite3.Error), contextlib.closing(sqlite3.connect(path, timeout=2)) as database:
        return [row[0] for row in database.execute(query)]
    return []
