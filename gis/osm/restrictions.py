"""The turn bans that hold for a van, out of an extract's restriction relations."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from osgeo import ogr

from ...solver.model.roads import TurnBan
from ..read.road_tags import VEHICLES, members
from .extract import Extract
from .relation import Relation

Place = tuple[float, float]
_EXEMPT = {*VEHICLES, "delivery"}
# A ban for some hours is kept all day, unless it is for heavy lorries, or for days without deliveries.
_NOT_FOR_US = re.compile(r"weight|length|^[ (]*(Su|PH)\b(?!-)(?!.*(Mo|Tu|We|Th|Fr|Sa))")


def turn_bans(extract: Extract, roads: Mapping[str, list[Place]]) -> dict[str, list[TurnBan]]:
    """The bans from each road. `roads` has the nodes of every way that is one, by its number."""
    shapes = {each.id[1:]: each.wkb for each in extract.elements if each.layer == "other_relations"}
    bans: dict[str, list[TurnBan]] = {}
    for relation in extract.restrictions:
        kind = _kind(relation.tags)
        if kind.startswith(("no_", "only_")) and not kind.endswith("_on_red"):
            for start, ban in _bans(relation, kind.startswith("only_"), _via_node(shapes.get(relation.number)), roads):
                bans.setdefault(start, []).append(ban)
    return bans


def _kind(tags: Mapping[str, str]) -> str:
    """What the relation says to a van, such as no_left_turn; empty if nothing."""
    is_for_others = tags["type"] not in ("restriction", *(f"restriction:{vehicle}" for vehicle in VEHICLES))
    if is_for_others or _EXEMPT.intersection(members(tags.get("except", "").replace(",", ";"))):
        return ""
    for key in (*(f"restriction:{vehicle}" for vehicle in VEHICLES), "restriction"):
        if key in tags:
            return tags[key]
        kind, _, condition = tags.get(f"{key}:conditional", "").partition("@")
        if kind and not _NOT_FOR_US.search(condition):
            return kind.strip()
    return ""


def _bans(
    relation: Relation, only: bool, node: Place | None, roads: Mapping[str, list[Place]]
) -> Iterator[tuple[str, TurnBan]]:
    """A ban for each pair of ways from and to, but for those that are no roads or do not meet."""
    starts, via, ends = (
        tuple(each.number for each in relation.members if each.kind == "way" and each.role == role)
        for role in ("from", "via", "to")
    )
    if not all(number in roads for number in via):
        return
    between = {place for number in via for place in roads[number]}
    for start, end in ((start, end) for start in starts for end in ends if start in roads and end in roads):
        meetings = set(roads[start]) & (between or set(roads[end]))
        if via and meetings and between.intersection(roads[end]):
            yield start, TurnBan(end, via, only)
        elif not via and (node in meetings or (node is None and len(meetings) == 1)):
            yield start, TurnBan(end, (), only, node if len(meetings) > 1 else None)


def _via_node(wkb: bytes | None) -> Place | None:
    """The one point among the shapes of a relation's members."""
    shapes = ogr.CreateGeometryFromWkb(wkb) if wkb else ()
    points = [(part.GetX(), part.GetY()) for part in shapes if part.GetGeometryType() == ogr.wkbPoint]
    return (round(points[0][0], 7), round(points[0][1], 7)) if len(points) == 1 else None
