"""What GDAL does not do for an .osm file: put it in order, and tell the roles of its relations' members."""

from __future__ import annotations

import contextlib
import html
import re
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from xml.parsers import expat

from ...solver.progress import Progress
from .relation import KINDS, Member, Relation

_CHUNK = 1 << 20
_OPENING = re.compile(rb"<(node|way|relation)\s")
_RANKS = {kind.encode(): rank for rank, kind in enumerate(KINDS)}
# Overpass's `out geom` puts places in the ways; JOSM keeps what was deleted. One search for each is the faster.
_UNUSUAL = tuple(map(re.compile, (rb"<nd [^>]*lat=", rb"action=.delete", rb"visible=.false", rb"<remark")))


class IncompleteAnswer(Exception):
    """Overpass's own remark that it gave up before the end of the data."""


class _Record(NamedTuple):
    """A node, way or relation as it is written, with the name and the attributes of each element inside it."""

    kind: str
    attributes: dict[str, str]
    parts: list[tuple[str, dict[str, str]]]


def in_order(path: Path, scratch: Path, progress: Progress) -> Path:
    """The file, or a copy of it in `scratch` if it is not plain nodes, ways and relations in that order."""
    if _is_plain(path, progress):
        return path
    with contextlib.ExitStack() as stack:
        parts = {kind: stack.enter_context((scratch / kind).open("w+", encoding="utf-8")) for kind in KINDS}
        # Places without tags come last, since they may repeat a node that has some.
        places = stack.enter_context((scratch / "places").open("w+", encoding="utf-8"))
        for record in _records(path, KINDS, progress):
            parts[record.kind].write(_written(record))
            for name, attributes in record.parts:
                if name == "nd" and {"ref", "lat", "lon"} <= set(attributes):
                    place = {"id": attributes["ref"], "lat": attributes["lat"], "lon": attributes["lon"]}
                    places.write(_written(_Record("node", place, [])))
        copy = stack.enter_context((scratch / "ordered.osm").open("w", encoding="utf-8"))
        copy.write('<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">\n')
        for part in (parts["node"], places, parts["way"], parts["relation"]):
            part.seek(0)
            shutil.copyfileobj(part, copy)
        copy.write("</osm>\n")
    return scratch / "ordered.osm"


def relations(path: Path, progress: Progress) -> Iterator[Relation]:
    """The relations of a file that is in order."""
    for record in _records(path, ("relation",), progress, _nodes_and_ways(path)):
        tags = {each.get("k", ""): each.get("v", "") for name, each in record.parts if name == "tag"}
        members = [
            Member(each.get("type", ""), each.get("ref", ""), each.get("role", ""))
            for name, each in record.parts
            if name == "member"
        ]
        yield Relation(record.attributes.get("id", ""), tags, members)


def _nodes_and_ways(path: Path) -> range:
    """The bytes before the relations that need not be parsed. There are none if a comment could hide a tag."""
    start = end = offset = 0
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK) + file.readline():
            if not start and (first := _OPENING.search(chunk)):
                start = offset + first.start()
            found = chunk.find(b"<relation") if b"<relation" in chunk else chunk.find(b"</osm>")
            if b"<!" in (chunk if found < 0 else chunk[:found]):
                break
            if found >= 0:
                end = offset + found
                break
            offset += len(chunk)
    return range(start, end) if start else range(0)


def _is_plain(path: Path, progress: Progress) -> bool:
    last = 0
    with path.open("rb") as file:
        if b"<osm" not in file.read(1000):
            return False
        file.seek(0)
        while chunk := file.read(_CHUNK) + file.readline():
            progress.check()
            ranks = [last, *map(_RANKS.__getitem__, _OPENING.findall(chunk))]
            if ranks != sorted(ranks) or any(each.search(chunk) for each in _UNUSUAL):
                return False
            last = ranks[-1]
    return True


def _records(path: Path, kinds: tuple[str, ...], progress: Progress, skipped: range = range(0)) -> Iterator[_Record]:
    """The file's records of these kinds, but for those that an editor has deleted."""
    whole: list[_Record] = []
    begun: list[_Record] = []
    remarks: list[str] = []

    def start(name: str, attributes: dict[str, str]) -> None:
        if begun:
            begun[0].parts.append((name, attributes))
        elif name in kinds and attributes.get("action") != "delete" and attributes.get("visible") != "false":
            begun.append(_Record(name, attributes, []))
        elif name == "remark":
            parser.CharacterDataHandler = remarks.append

    def end(name: str) -> None:
        if begun and name == begun[0].kind:
            whole.append(begun.pop())
        elif name == "remark":
            parser.CharacterDataHandler = None

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = start, end
    with path.open("rb") as file:
        if skipped:
            parser.Parse(file.read(skipped.start), False)
            file.seek(skipped.stop)
        while chunk := file.read(_CHUNK):
            progress.check()
            parser.Parse(chunk, False)
            yield from whole
            whole.clear()
    parser.Parse(b"", True)
    yield from whole
    if "error" in "".join(remarks):
        raise IncompleteAnswer("".join(remarks).strip())


def _written(record: _Record) -> str:
    own = {key: value for key, value in record.attributes.items() if key in ("id", "lat", "lon")}
    # The places that Overpass writes inside a relation's members have no numbers.
    kept = ("tag", "nd" if record.kind == "way" else "member")
    inner = "".join(f"<{name}{_listed(attributes)}/>" for name, attributes in record.parts if name in kept)
    return f"<{record.kind}{_listed(own)}>{inner}</{record.kind}>\n"


def _listed(attributes: dict[str, str]) -> str:
    return "".join(f' {key}="{html.escape(value)}"' for key, value in attributes.items()).replace("\n", "&#10;")
