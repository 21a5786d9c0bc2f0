"""A layer as plain data, which any thread may hold."""

from __future__ import annotations

import datetime
import struct
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True, eq=False)
class FeatureSet:
    """A layer's fields, rows and geometries as plain data, which any thread may hold.

    `shape` is Point, LineString, MultiLineString, MultiPolygon or None. A field's kind is int, real, text, date, time,
    datetime or bool. Values of the last four are held as text, so that they print and store as they are: 2026-03-02;
    9:00 or 09:00:00; 2026-03-02T09:00:00, perhaps with a zone; true or false. `typed` gives their Python values.

    `crs` is WKT, or empty where it is not known. `geometries` are WKB, or None.
    """

    name: str
    shape: str
    crs: str
    fields: dict[str, str]
    rows: Sequence[Sequence[Any]]
    geometries: Sequence[bytes | None]

    def records(self) -> list[dict[str, Any]]:
        return [dict(zip(self.fields, row)) for row in self.rows]


def typed(value: Any, kind: str) -> Any:
    """A field's value as a date, time, datetime or bool, if its kind is one of these. Any other stays as it is."""
    if not isinstance(value, str):
        return value
    try:
        if kind == "date":
            return datetime.date.fromisoformat(value)
        if kind == "time":
            return datetime.time.fromisoformat(f"0{value}" if value[1:2] == ":" else value)
        if kind == "datetime":
            return datetime.datetime.fromisoformat(value.replace("Z", "+00:00"))
    except ValueError:
        return value
    return value == "true" if kind == "bool" else value


def point_wkb(xy: Iterable[Sequence[float]]) -> list[bytes | None]:
    pack = struct.Struct("<BIdd").pack
    return [pack(1, 1, x, y) if abs(x) + abs(y) < np.inf else None for x, y in np.reshape(xy, (-1, 2)).tolist()]


def line_wkb(xy: np.ndarray) -> bytes:
    return struct.pack("<BII", 1, 2, len(xy)) + xy.astype("<f8").tobytes()


def vertices_of(wkb: bytes) -> np.ndarray:
    """The vertices of a flat, little-endian point or line."""
    return np.frombuffer(wkb, "<f8", offset=5 if wkb[1] == 1 else 9).reshape(-1, 2)
