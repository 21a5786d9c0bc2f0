"""What GDAL does not tell of a .pbf file: the order of its blocks, and the roles of its relations' members.

The format is described at wiki.openstreetmap.org/wiki/PBF_Format. No installer of QGIS ships a library for it.
"""

from __future__ import annotations

import itertools
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

from ...solver.progress import Progress
from .relation import KINDS, Member, Relation

_LARGEST_BLOCK = 32 << 20
# By its field in a group: plain nodes, dense nodes, ways, relations.
_RANKS = {1: 1, 2: 1, 3: 2, 4: 3}
_RELATIONS = 3


def is_pbf(head: bytes) -> bool:
    return b"OSMHeader" in head[:64]


def in_order(path: Path, scratch: Path, progress: Progress) -> Path:
    """The file, or a copy of it in `scratch` if it does not have its nodes, ways and relations in that order."""
    with path.open("rb") as file:
        spans = [(_rank(block), start, end) for start, end, block in _blocks(file, progress)]
        if spans == sorted(spans):
            return path
        with (scratch / "ordered.osm.pbf").open("wb") as copy:
            for _, start, end in sorted(spans):
                file.seek(start)
                copy.write(file.read(end - start))
    return scratch / "ordered.osm.pbf"


def relations(path: Path, progress: Progress) -> Iterator[Relation]:
    with path.open("rb") as file:
        for _, _, block in _blocks(file, progress):
            groups = [group for group in _all(block, 2) if _rank_of_group(group) == _RELATIONS]
            words = [word.decode(errors="replace") for word in _all(_all(block, 1)[0], 1)] if groups else []
            yield from (_relation(record, words) for group in groups for record in _all(group, 4))


def _relation(record: bytes, words: list[str]) -> Relation:
    keys, values, roles, steps, kinds = (_packed(b"".join(_all(record, field))) for field in (2, 3, 8, 9, 10))
    # Each member's number is stored as the step from the last, with the sign in its lowest bit.
    numbers = itertools.accumulate((step >> 1) ^ -(step & 1) for step in steps)
    members = [Member(KINDS[kind], str(number), words[role]) for kind, number, role in zip(kinds, numbers, roles)]
    return Relation(str(_all(record, 1)[0]), {words[key]: words[value] for key, value in zip(keys, values)}, members)


def _blocks(file: BinaryIO, progress: Progress) -> Iterator[tuple[int, int, bytes]]:
    """Where each block starts and ends in the file, and its content; which is empty for the file's header."""
    start = 0
    while size := file.read(4):
        progress.check()
        header = _read(file, int.from_bytes(size, "big"))
        blob = dict(_fields(_read(file, _all(header, 3)[0])))
        content = blob[1] if 1 in blob else zlib.decompressobj().decompress(blob[3], _LARGEST_BLOCK)
        yield start, file.tell(), content if _all(header, 1) == [b"OSMData"] else b""
        start = file.tell()


def _read(file: BinaryIO, size: int) -> bytes:
    data = file.read(min(size, _LARGEST_BLOCK))
    if len(data) < size:
        raise EOFError
    return data


def _rank(block: bytes) -> int:
    return min((_rank_of_group(group) for group in _all(block, 2)), default=0)


def _rank_of_group(group: bytes) -> int:
    return _RANKS.get(group[0] >> 3, 0) if group else 0


def _all(message: bytes, field: int) -> list[Any]:
    return [value for number, value in _fields(message) if number == field]


def _fields(message: bytes) -> Iterator[tuple[int, Any]]:
    """Each field of a protocol buffer: its number, and its bytes or its integer."""
    at = 0
    while at < len(message):
        key, at = _varint(message, at)
        value, at = _varint(message, at)
        if key & 7 == 2:
            yield key >> 3, message[at : at + value]
            at += value
        else:
            yield key >> 3, value


def _packed(data: bytes) -> list[int]:
    values, at = [], 0
    while at < len(data):
        value, at = _varint(data, at)
        values.append(value)
    return values


def _varint(data: bytes, at: int) -> tuple[int, int]:
    value = 0
    for shift in range(0, 70, 7):
        value |= (data[at] & 127) << shift
        at += 1
        if data[at - 1] < 128:
            return value, at
    raise EOFError
