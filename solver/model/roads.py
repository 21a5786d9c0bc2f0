"""A road, and the law that holds on it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..findings import InputError
from ..language import tr

# From the freest to the strictest.
ACCESS = ("yes", "destination", "private", "no")
FERRY = "ferry"
MAIN_ROADS = tuple(f"{name}{ramp}" for name in ("motorway", "trunk", "primary", "secondary") for ramp in ("", "_link"))


@dataclass(frozen=True)
class TurnBan:
    """A ban on driving from one road, by way of the roads `via`, into the road `to`. Roads are named by their `id`.

    With `only`, that is instead the one way on. Where the two roads meet more than once, the ban holds at the meeting
    nearest to the point `at`, or else at all of them.
    """

    to: str
    via: tuple[str, ...] = ()
    only: bool = False
    at: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False)
class Road:
    """A road, as a shapely line.

    `oneway` is 1 along it, -1 against it, 0 both ways. `speed` is the km/h driven, and `maxspeed` the km/h allowed.
    `highway` is its class in OpenStreetMap, or ferry; `minutes` is how long a ferry takes.

    `access` is yes, no, or destination or private for a road that is for arriving and not for passing through. A pair
    gives it along the line and against it. A bollard is a short road whose `access` is no.

    `bans` are the turns that may not be made from it.
    """

    geometry: Any
    oneway: int = 0
    speed: float | None = None
    bridge: bool = False
    tunnel: bool = False
    motorway: bool = False
    highway: str = ""
    maxspeed: float | None = None
    access: str | tuple[str, str] = "yes"
    minutes: float | None = None
    id: str = ""
    bans: Sequence[TurnBan] = ()

    def __post_init__(self) -> None:
        if len(self.access_each_way) != 2 or not set(self.access_each_way) <= set(ACCESS):
            message = tr(
                "A road's access is “{value}”. It must be one of {choices}.",
                value=self.access,
                choices=", ".join(ACCESS),
            )
            raise InputError("bad_access", message, "roads")

    @property
    def access_each_way(self) -> tuple[str, str]:
        return (self.access, self.access) if isinstance(self.access, str) else self.access
