"""The speed on each class of road, and the text in which a planner changes it."""

from __future__ import annotations

import re
import unicodedata

from ..findings import InputError
from ..language import tr

# In km/h: at or a little under those of OSRM's car, since a loaded van is no faster.
USUAL_SPEEDS = {
    "motorway": 90.0,
    "trunk": 80.0,
    "primary": 60.0,
    "secondary": 50.0,
    "tertiary": 40.0,
    "unclassified": 25.0,
    "residential": 25.0,
    "service": 15.0,
    "living_street": 10.0,
    "pedestrian": 8.0,
    "ferry": 15.0,
}
SLOWEST, FASTEST = 1.0, 200.0
_NUMBER = r"\d+(?:[.,]\d+)?"
_ENTRY = re.compile(rf"([a-z][a-z_ ]*?)\s*[=: ]\s*({_NUMBER})(?:\s*km/h)?\s*(?:[,;、\s]\s*|$)")


def speeds_in(text: str | None) -> dict[str, float]:
    """The km/h of every class, from a text such as "primary=45, residential=20" that names those that differ."""
    speeds, rest = dict(USUAL_SPEEDS), unicodedata.normalize("NFKC", text or "").strip().lower()
    while rest:
        entry = _ENTRY.match(rest)
        name, speed = (entry[1].replace(" ", "_"), float(entry[2].replace(",", "."))) if entry else ("", 0.0)
        if entry is None or name not in speeds or not SLOWEST <= speed <= FASTEST:
            message = tr(
                "Speeds by class (road-speeds) has “{entry}”. Write it as in primary=45, residential=20, with 1 to 200 "
                "km/h. The classes are {classes}.",
                entry=entry[0].strip(",; ") if entry else rest,
                classes=", ".join(USUAL_SPEEDS),
            )
            raise InputError("bad_setting", message, "road_speeds")
        speeds[name], rest = speed, rest[entry.end() :]
    return speeds


def speeds_as_text(speeds: dict[str, float]) -> str | None:
    """The text that names the speeds that are not the usual ones; None if all are."""
    return (
        ", ".join(f"{name}={speeds[name]:g}" for name, usual in USUAL_SPEEDS.items() if speeds[name] != usual) or None
    )
