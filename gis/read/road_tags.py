"""What a road's tags mean for a delivery van, as OpenStreetMap and the layers made from it spell them.

The import and the reading of any road layer both go by this module.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from ...solver.model.roads import ACCESS, FERRY
from .numbers import number
from .tags import is_set

Tags = Mapping[str, str]

# From the most specific, which wins.
VEHICLES = ("goods", "motorcar", "motor_vehicle", "vehicle")
MOTORWAYS = ("motorway", "motorway_link")
_GREAT_ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary")
OPEN_CLASSES = (
    *(name for road in _GREAT_ROADS for name in (road, f"{road}_link")),
    *("unclassified", "residential", "living_street", "service", "road"),
)
# A van drives into these only where a tag lets it.
CLOSED_CLASSES = ("pedestrian", "track", "busway")
_NO_ROADS = {
    *("footway", "path", "steps", "cycleway", "bridleway", "corridor", "platform", "elevator", "via_ferrata"),
    *("proposed", "planned", "construction", "abandoned", "disused", "razed", "no", "crossing", "bus_stop"),
    *("bus_guideway", "raceway", "escape", "rest_area", "services", "emergency_bay"),
}
# A line with one of these and no class is something else.
OTHER_LINES = ("waterway", "railway", "aerialway", "barrier", "man_made", "route", "power", "natural", "boundary")
_ACCESS = {
    **dict.fromkeys(("yes", "permissive", "designated", "official", "public", "discouraged"), "yes"),
    **dict.fromkeys(("destination", "delivery", "customers"), "destination"),
    **dict.fromkeys(("private", "permit", "residents"), "private"),
    **dict.fromkeys(("no", "agricultural", "forestry", "emergency", "military", "psv", "bus", "taxi"), "no"),
    "restricted": "private",
}
ONEWAY = {
    **dict.fromkeys(("yes", "true", "1", "f", "ft", "y", "forward", "是", "单向"), 1),
    **dict.fromkeys(("-1", "t", "tf", "reverse", "reversed", "backward"), -1),
    **dict.fromkeys(("no", "false", "0", "b", "n", "both", "two-way", "否", "双向", "reversible", "alternating"), 0),
}
# What osm2pgrouting and pandas write for a tag that is not there.
UNSET = ("", "unknown", "nan", "none", "null")
_IN_THE_WAY = {
    *("bollard", "block", "jersey_barrier", "cycle_barrier", "planter", "stile", "turnstile", "kissing_gate"),
    *("bus_trap", "sump_buster", "full-height_turnstile", "motorcycle_barrier", "chain", "debris", "log", "wall"),
    "fence",
}
_KM_A_MILE = 1.609344
_ZONE_LIMITS = {"urban": 50.0, "rural": 90.0, "living_street": 10.0, "walk": 7.0}


class RoadMeaning(NamedTuple):
    """What a van may do on a road, in the terms of `Road`."""

    highway: str
    oneway: int
    access: tuple[str, str]
    bridge: bool
    tunnel: bool
    maxspeed: float | None
    minutes: float | None

    @property
    def is_closed(self) -> bool:
        return self.access == ("no", "no")


def road_meaning(tags: Tags) -> RoadMeaning | None:
    """What these tags mean, or None if they are no road's. A line that has no class, and is nothing else, is a road."""
    highway = _class_of(tags)
    if highway is None:
        return None
    along, against = (_way_access(tags, highway, way) for way in ("forward", "backward"))
    is_implied = highway in MOTORWAYS or bool({"roundabout", "circular"} & set(members(tags.get("junction", ""))))
    oneway = ONEWAY.get(oneway_value(tags), int(is_implied))
    if oneway:
        along = against = along if oneway > 0 else against
    bridge = any(map(is_set, members(tags.get("bridge", ""))))
    tunnel = any(is_set(each) and each != "building_passage" for each in members(tags.get("tunnel", "")))
    limits = [speed_of(tags.get(f"maxspeed{way}", "")) for way in ("", ":forward", ":backward")]
    limit = limits[0] or min(filter(None, limits), default=None)
    minutes = _minutes(tags.get("duration", "")) if highway == FERRY else None
    return RoadMeaning(highway, oneway, (along, against), bridge, tunnel, limit, minutes)


def oneway_value(tags: Tags) -> str:
    """The most specific one-way tag; empty if there is none."""
    values = (tags.get(key, "") for key in (*(f"oneway:{vehicle}" for vehicle in VEHICLES), "oneway"))
    return next((value for value in values if value not in UNSET), "")


def node_access(tags: Tags) -> str:
    """Whether a van may pass a node with these tags: yes, destination or no."""
    kinds = set(members(tags.get("barrier", ""))) - {"no"}
    access = _access(tags, (*VEHICLES, "access")) if kinds else "yes"
    if access is None:
        return "no" if kinds & _IN_THE_WAY or tags.get("locked") == "yes" else "yes"
    return "no" if access == "private" else access


def members(value: str) -> list[str]:
    """The values in a list, as OpenStreetMap writes it (a;b) or OSMnx (['a', 'b'])."""
    parts = re.split(r"[\[\]'\",]" if value.startswith("[") else ";", value)
    return [part.strip() for part in parts if part.strip() not in UNSET]


def speed_of(text: str) -> float | None:
    """The km/h of a speed such as 50, 30 mph or DE:urban; of a list, the least."""
    speeds = []
    for value in members(text):
        figure = re.sub(r"^\w\w:zone:?|\s*(km/?h|kph|mph)$", "", value)
        speeds.append(
            _ZONE_LIMITS.get(value.rpartition(":")[2]) or number(figure) * (_KM_A_MILE if "mph" in value else 1)
        )
    return min((speed for speed in speeds if 0 < speed < float("inf")), default=None)


def _class_of(tags: Tags) -> str | None:
    classes = [re.sub(r"_grade\d$", "", name) for name in members(tags.get("highway", ""))]
    if tags.get("route") == FERRY and not classes:
        return FERRY if _access(tags, VEHICLES) in ("yes", "destination") else None
    if not classes:
        return None if any(tags.get(key) for key in OTHER_LINES) else ""
    if _NO_ROADS.intersection(classes) or tags.get("area") == "yes":
        return None
    # A line that was merged from several is no better than the worst.
    ranked = (*OPEN_CLASSES, *CLOSED_CLASSES)
    return max(classes, key=lambda name: ranked.index(name) if name in ranked else -1)


def _way_access(tags: Tags, highway: str, way: str) -> str:
    keys = tuple(key for name in (*VEHICLES, "access") for key in (f"{name}:{way}", name))
    access = _access(tags, keys)
    if highway in CLOSED_CLASSES:
        # There, a general permission is one for walkers.
        is_let_in = _access(tags, keys[:-2]) in ("yes", "destination") or tags.get("access") != "permissive"
        return "destination" if access in ("yes", "destination") and is_let_in else "no"
    if highway == FERRY and access == "destination":
        return "yes"
    return access or ("no" if tags.get("service") == "emergency_access" else "yes")


def _access(tags: Tags, keys: tuple[str, ...]) -> str | None:
    """The access that the first of these keys with a known value gives."""
    for value in filter(None, map(tags.get, keys)):
        # OSMnx lists the values of the ways that it merged, which all hold. A mapper lists who may pass.
        ranks = [
            min((ACCESS.index(_ACCESS[each]) for each in members(part) if each in _ACCESS), default=-1)
            for part in (members(value) if value.startswith("[") else [value])
        ]
        if max(ranks, default=-1) >= 0:
            return ACCESS[max(ranks)]
    return None


def _minutes(text: str) -> float | None:
    """A duration written as minutes, as 1:45 or 1:45:00, or as PT1H45M."""
    clock = re.fullmatch(r"(\d+):(\d\d?)(?::(\d\d?))?", text) or re.fullmatch(
        r"pt(?:(\d+)h)?(?:(\d+)m)?(?:(\d+)s)?", text
    )
    if clock:
        hours, minutes, seconds = (int(part or 0) for part in clock.groups())
        return 60 * hours + minutes + seconds / 60 or None
    value = number(text.removesuffix("min"))
    return value if 0 < value < float("inf") else None
