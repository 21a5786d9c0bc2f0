"""Between shapely and arrays. The differences of shapely 1.7, 1.8 and 2 stay in this module."""

from __future__ import annotations

import importlib
from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely
from shapely import validation, wkb
from shapely.geometry import LineString, MultiPolygon, Polygon
from shapely.ops import polygonize, unary_union

_contains_xy = getattr(shapely, "contains_xy", None) or importlib.import_module("shapely.vectorized").contains


def parts(geometry: Any, kind: str) -> list[Any]:
    """The non-empty single parts that are a Point, LineString or Polygon, however deeply nested."""
    if geometry is None or geometry.is_empty:
        return []
    if hasattr(geometry, "geoms"):
        return [part for member in geometry.geoms for part in parts(member, kind)]
    return [geometry] if geometry.geom_type.replace("LinearRing", "LineString") == kind else []


def vertices(line: Any) -> np.ndarray:
    if hasattr(shapely, "get_coordinates"):
        return shapely.get_coordinates(line)
    return np.array(line.coords)[:, :2]


def rings(geometry: Any) -> list[np.ndarray]:
    """The vertices of every ring, each polygon's outer ring first."""
    return [vertices(ring) for part in parts(geometry, "Polygon") for ring in (part.exterior, *part.interiors)]


def line(xy: np.ndarray) -> Any:
    return LineString(np.ascontiguousarray(xy, dtype=float))


def multiline(paths: Iterable[np.ndarray]) -> Any:
    """The paths as one MultiLineString. It is built through WKB, which shapely 1.8 reads far faster."""
    chunks = [b"\x01\x02\0\0\0" + len(xy).to_bytes(4, "little") + xy.astype("<f8").tobytes() for xy in paths]
    return wkb.loads(b"\x01\x05\0\0\0" + len(chunks).to_bytes(4, "little") + b"".join(chunks))


def polygonal(geometry: Any) -> Any:
    """The valid area that a perhaps self-crossing geometry covers."""
    make_valid = getattr(validation, "make_valid", _enclosed_oddly)
    found = parts(geometry if geometry.is_valid else make_valid(geometry), "Polygon")
    return found[0] if len(found) == 1 else unary_union(found) if found else MultiPolygon()


def _enclosed_oddly(geometry: Any) -> Any:
    """The area that lies inside an odd number of each polygon's rings: `make_valid` for shapely 1.7, which lacks it."""
    kept = []
    for outlines in map(rings, parts(geometry, "Polygon")):
        a, b = np.vstack([ring[:-1] for ring in outlines]), np.vstack([ring[1:] for ring in outlines])
        for face in faces(outlines):
            x, y = inner_point(face)
            level = (a[:, 1] > y) != (b[:, 1] > y)
            start, step = a[level], (b - a)[level]
            if (start[:, 0] + (y - start[:, 1]) / step[:, 1] * step[:, 0] > x).sum() % 2:
                kept.append(face)
    return unary_union(kept)


def contains(polygon: Any, xy: np.ndarray) -> np.ndarray:
    inside = np.zeros(len(xy), dtype=bool)
    if polygon.is_empty:
        return inside
    west, south, east, north = polygon.bounds
    x, y = xy[:, 0], xy[:, 1]
    near = np.flatnonzero((x >= west) & (x <= east) & (y >= south) & (y <= north))
    if len(near):
        inside[near] = _contains_xy(polygon, x[near], y[near])
    return inside


def faces(paths: Iterable[np.ndarray]) -> list[Any]:
    """The polygons that the paths enclose, from west to east."""
    found = polygonize(parts(unary_union(multiline(paths)), "LineString"))
    return sorted((face for face in found if isinstance(face, Polygon)), key=lambda face: (face.bounds, face.area))


def inner_point(polygon: Any) -> np.ndarray:
    point = polygon.representative_point()
    return np.array([point.x, point.y])
