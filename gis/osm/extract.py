"""Reads the points, lines and areas of an OpenStreetMap file."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from osgeo import gdal

from ...solver.findings import InputError
from ...solver.language import tr
from ...solver.progress import Progress
from ..interop.gdal_errors import gdal_failures
from ..read.tags import other_tags

_CONFIGURATION = Path(__file__).resolve().parents[2] / "resources" / "osm" / "tags.ini"
_PREFIXES = {"points": "n", "lines": "w", "multipolygons": "r"}


class Element(NamedTuple):
    """One node, way or area of an OpenStreetMap file.

    `layer` is points, lines or multipolygons. `id` is n, w or r and the number.
    """

    layer: str
    id: str
    tags: dict[str, str]
    wkb: bytes


class Way(NamedTuple):
    """A line of the file, with its vertices in metres."""

    element: Element
    xy: np.ndarray


def elements(path: Path, keys: tuple[str, ...], progress: Progress) -> list[Element]:
    """The file's elements that have one of these keys."""
    if not path.is_file():
        raise InputError("no_file", tr("There is no file {file}. Check its name and folder.", file=path), "file")
    try:
        with gdal_failures() as failures:
            found = list(_elements(path, tuple(f'"{key}"=>' for key in keys), progress))
            # GEOS complains of each broken multipolygon, of which a real extract has some.
            failures[:] = [message for message in failures if "pars" in message.lower()]
    except OSError:
        message = tr(
            "{file} is cut off, damaged, or no OpenStreetMap file (.osm or .pbf). Get it again.", file=path.name
        )
        raise InputError("unreadable", message, "file") from None
    return found


def _elements(path: Path, marks: tuple[str, ...], progress: Progress) -> Iterator[Element]:
    # Editors and Overpass write nodes in any order, which GDAL's own index refuses.
    options = [f"CONFIG_FILE={_CONFIGURATION}", "USE_CUSTOM_INDEXING=NO"]
    dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR, ["OSM"], options)
    if dataset is None:
        raise OSError(path)
    count = 0
    while True:
        feature, layer, done = dataset.GetNextFeature(include_layer=True, include_pct=True)
        if feature is None:
            return
        if (count := count + 1) % 1000 == 0:
            progress.report(done, tr("Reading {file}", file=path.name))
        name, geometry = layer.GetName(), feature.GetGeometryRef()
        text = feature.GetFieldAsString("all_tags") if name in _PREFIXES else ""
        if geometry is not None and any(mark in text for mark in marks):
            number = feature.GetFieldAsString("osm_id")
            key = _PREFIXES[name] + number if number else "w" + feature.GetFieldAsString("osm_way_id")
            yield Element(name, key, other_tags(text), bytes(geometry.ExportToIsoWkb()))
