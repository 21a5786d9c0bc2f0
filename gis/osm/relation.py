"""A relation of an OpenStreetMap file, with the roles that GDAL leaves out."""

from __future__ import annotations

from typing import NamedTuple

KINDS = ("node", "way", "relation")


class Member(NamedTuple):
    """A node, way or relation, by its number, and the part that it plays in a relation."""

    kind: str
    number: str
    role: str


class Relation(NamedTuple):
    """A relation's number, tags and members."""

    number: str
    tags: dict[str, str]
    members: list[Member]
