"""Where each feature of a GeoJSON file lies, so that a part of it can be cut out.

GDAL has no index for such a file, and goes through all of it several times to open it.
"""

from __future__ import annotations

import json
import re
from array import array
from collections.abc import Iterator
from itertools import chain
from math import inf
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from ...solver.progress import Progress

_CHUNK = 1 << 20
_OPENING, _GAP = re.compile(rb'"features"\s*:\s*\['), re.compile(r"[ \t\r\n,]*")
_EVERYWHERE = (-inf, -inf, inf, inf)


class GeoJsonIndex(NamedTuple):
    """For each feature of a file: its span of bytes, its bounds, and whether it is the first of a kind.

    A kind is a type of shape, or a field with a type of value. `stamp` is the file's size and time when it was indexed.
    """

    path: Path
    stamp: tuple[int, int]
    spans: np.ndarray
    bounds: np.ndarray
    is_first: np.ndarray

    @classmethod
    def of(cls, path: Path, progress: Progress) -> GeoJsonIndex | None:
        """The file's index; None if it is not a plain collection of features."""
        spans, bounds, is_first = array("q"), array("d"), array("b")
        seen: set[tuple[str, Any]] = set()
        try:
            stamp = _stamp(path)
            with path.open("rb") as file:
                for feature, *span in _features(file, progress):
                    spans.extend(span)
                    bounds.extend(_bounds(feature.get("geometry")))
                    values, known = feature.get("properties") or {}, len(seen)
                    seen.update(zip(values, map(type, values.values())))
                    seen.add(("", (feature.get("geometry") or {}).get("type")))
                    is_first.append(len(seen) > known)
        except (OSError, ValueError, TypeError, AttributeError, OverflowError, RecursionError):
            return None
        return cls(path, stamp, np.reshape(spans, (-1, 2)), np.reshape(bounds, (-1, 4)), np.array(is_first, dtype=bool))

    def is_current(self) -> bool:
        return self.path.is_file() and _stamp(self.path) == self.stamp

    def touching(self, west: float, south: float, east: float, north: float) -> np.ndarray:
        """Whether each feature's bounds touch a rectangle."""
        return ((self.bounds[:, :2] <= (east, north)) & (self.bounds[:, 2:] >= (west, south))).all(axis=1)

    def cut(self, is_chosen: np.ndarray, copy: Path) -> list[int]:
        """Write a file of these features, and the first of each kind. It returns their numbers."""
        numbers = np.flatnonzero(is_chosen | self.is_first)
        with self.path.open("rb") as file, copy.open("wb") as part:
            part.write(file.read(self.spans[0, 0]))
            for count, (start, end) in enumerate(self.spans[numbers].tolist()):
                file.seek(start)
                part.write(b"," * (count > 0) + file.read(end - start))
            file.seek(self.spans[-1, 1])
            part.write(file.read())
        return numbers.tolist()


def _stamp(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns


def _features(file: BinaryIO, progress: Progress) -> Iterator[tuple[Any, int, int]]:
    """Each feature, with the bytes at which it starts and ends. As Latin-1, every byte is one letter."""
    head = file.read(_CHUNK)
    opening = _OPENING.search(head)
    if opening is None:
        return
    # This fails unless they are the features of the whole file.
    json.loads(head[: opening.end()].decode("utf-8-sig", "replace") + "]}")
    text, offset, at, decode = head.decode("latin-1"), 0, opening.end(), json.JSONDecoder(strict=False).raw_decode
    while not text.startswith("]", at := _GAP.match(text, at).end()):  # type: ignore[union-attr]
        try:
            feature, end = decode(text, at)
        except ValueError:
            progress.check()
            if not (more := file.read(max(_CHUNK, len(text) - at))):
                raise
            text, offset, at = text[at:] + more.decode("latin-1"), offset + at, 0
        else:
            yield feature, offset + at, offset + end
            at = end


def _bounds(geometry: Any) -> tuple[float, float, float, float]:
    """A geometry that is missing or odd is taken to be everywhere, so that it is read and told of."""
    try:
        points = geometry["coordinates"]
        points = points if isinstance(points[0], list) else [points]
        while isinstance(points[0][0], list):
            points = list(chain.from_iterable(points))
        x, y, *_ = zip(*points)
        return float(min(x)), float(min(y)), float(max(x)), float(max(y))
    except (LookupError, TypeError, ValueError):
        return _EVERYWHERE
