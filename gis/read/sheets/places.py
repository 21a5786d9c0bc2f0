"""Reads each row's place from its cells: two columns of coordinates, both in one, or WKT."""

from __future__ import annotations

import contextlib
import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from osgeo import ogr
from qgis.core import QgsGeometry

from ...crs.projection import wkt_named
from ...interop.gdal_errors import gdal_failures
from ...interop.geometries import from_wkb
from ..column_names import LATITUDE, LONGITUDE, bare, words
from ..numbers import as_text, coordinate, coordinate_pair, decimal_mark, is_ambiguous
from ..options import ReadOptions
from ..table import folded

_SRID = re.compile(r"SRID=([0-9]{1,6}); *", re.IGNORECASE)
_NORTH_FIRST = re.compile(r"[^EW]*[NS北南].*[EW东東西]")


@dataclass(frozen=True, eq=False)
class Places:
    """The places of a sheet's rows: `xy`, NaN where there is none, or `geometries`.

    `decimal_mark` is the one that the coordinates prove. `order_is_guessed` marks pairs that fit either way round.
    """

    xy: np.ndarray | None = None
    geometries: list[Any] | None = None
    crs: str = ""
    decimal_mark: str = ""
    order_is_guessed: bool = False
    is_placed: list[bool] = field(default_factory=list)


def from_axes(xs: list[Any], ys: list[Any]) -> Places:
    mark = decimal_mark(xs + ys)
    if not mark and any(map(is_ambiguous, xs + ys)):
        # As thousands, 117,123 and 36,651 would need a CRS; as degrees they are a place.
        mark = "," if all(not abs(coordinate(cell, ",")) > 180 for cell in xs + ys) else "."
    return _points(np.array([[coordinate(cell, mark) for cell in column] for column in (xs, ys)]).T, mark)


def from_pairs(cells: list[Any], name: str, options: ReadOptions) -> Places:
    pairs = [coordinate_pair(as_text(cell)) or ("", "") for cell in cells]
    places = from_axes([first for first, _ in pairs], [second for _, second in pairs])
    values = np.array(places.xy)
    y_first = _is_y_first(values, [as_text(cell) for cell in cells[:200]], name, options)
    # Google Maps and most people write the latitude first.
    return _points(values if y_first is False else values[:, ::-1], places.decimal_mark, y_first is None)


def from_wkt(cells: list[Any]) -> Places:
    texts = [as_text(cell) for cell in cells]
    codes = {match[1] for match in map(_SRID.match, texts) if match}
    geometries = [_geometry(_SRID.sub("", text, 1)) for text in texts]
    crs = wkt_named(f"EPSG:{codes.pop()}") if len(codes) == 1 else ""
    return Places(None, geometries, crs, is_placed=[not each.isEmpty() for each in geometries])


def _points(xy: np.ndarray, mark: str, order_is_guessed: bool = False) -> Places:
    xy = xy.reshape(-1, 2).copy()
    is_placed = ~np.isnan(xy).any(axis=1)
    xy[~is_placed] = np.nan
    return Places(xy, None, "", mark, order_is_guessed, is_placed.tolist())


def _is_y_first(values: np.ndarray, texts: list[str], name: str, options: ReadOptions) -> bool | None:
    """Whether pairs begin with the latitude, by the user, the compass letters, the values or the name; else None."""
    as_x, as_y = (folded(given or "") == folded(name) for given in (options.x_field, options.y_field))
    if as_x != as_y:
        return as_y
    if lettered := [text for text in texts if re.search("[NS北南]", text) and re.search("[EW东東西]", text)]:
        return _NORTH_FIRST.match(lettered[0]) is not None
    sizes = np.abs(values[~np.isnan(values).any(axis=1)]).clip(max=1e15)
    first, second = np.median(sizes, axis=0) if len(sizes) else (0, 0)
    if max(first, second) <= 180 and (first > 90) != (second > 90):
        return bool(second > 90)
    named = [word in LATITUDE for word in words(name) if word in LONGITUDE | LATITUDE]
    if len(set(named)) == 2:
        return named[0]
    if re.search("^lat|^緯度|^纬度|^위경", bare(name)):
        return True
    return False if max(first, second) > 180 or re.search("^lon|^lng|^xy|[经經経]", bare(name)) else None


def _geometry(text: str) -> Any:
    # QGIS's own parser would take POINT (a b) for a point.
    with contextlib.suppress(OSError), gdal_failures():
        if text and (geometry := ogr.CreateGeometryFromWkt(text)) is not None:
            return from_wkb(bytes(geometry.ExportToIsoWkb()))
    return QgsGeometry()
