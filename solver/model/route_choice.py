"""The routes of some vehicles and days, as people name those."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..findings import Finding, InputError, first_few
from ..language import tr
from .weekdays import days_in


class Duty(NamedTuple):
    """Who drives a route, and on which day. Without a fleet, a route's name stands for its vehicle."""

    vehicle: str
    type: str
    driver: str
    day: int


def chosen_routes(duties: Sequence[Duty], vehicles: str, days: Any, cycle: int) -> tuple[list[bool], list[Finding]]:
    """For each route, whether it is one of these `vehicles`' and on these `days`; and a warning of idle vehicles.

    `vehicles` are names with commas between: a vehicle's, or else a type's or a driver's. None given means all.
    """
    try:
        wanted_days = days_in(days, max(cycle, 1))
    except ValueError as error:
        message = tr("“{day}” is not a day of this plan, which has {count}.", day=error.args[0], count=max(cycle, 1))
        raise InputError("bad_setting", message, "only_day") from None
    wanted, idle = _vehicles_named(vehicles, duties)
    chosen = [(not vehicles or each.vehicle in wanted) and max(each.day, 1) in wanted_days for each in duties]
    known = first_few(list(dict.fromkeys(each.vehicle for each in duties)))
    message = tr("No route is driven by {names}. The plan's vehicles are: {known}.", names=first_few(idle), known=known)
    if vehicles and not wanted:
        raise InputError("no_such_routes", message, "only_vehicle")
    if duties and not any(chosen):
        message = tr("The chosen vehicles have no route on the chosen days. Choose others.")
        raise InputError("no_such_routes", message, "only_day")
    return chosen, [Finding("idle_vehicle", message, "only_vehicle")] if idle else []


def _vehicles_named(text: str, duties: Sequence[Duty]) -> tuple[set[str], list[str]]:
    """The vehicles that a text names, and the names in it that are nobody's. A name may itself hold commas."""
    meanings: dict[str, set[str]] = {}
    for kind in ("driver", "type", "vehicle"):
        found: dict[str, set[str]] = {}
        for duty in duties:
            found.setdefault(_key(getattr(duty, kind)), set()).add(duty.vehicle)
        meanings |= found
    pieces, wanted, idle = [each for each in re.split("[,，、]", text) if each.strip()], set[str](), []
    while pieces:
        size = next((k for k in range(len(pieces), 0, -1) if _key(",".join(pieces[:k])) in meanings), 0)
        if size:
            wanted |= meanings[_key(",".join(pieces[:size]))]
        else:
            idle.append(pieces[0].strip())
        del pieces[: max(size, 1)]
    return wanted, idle


def _key(name: str) -> str:
    pieces = re.split("[,、]", unicodedata.normalize("NFKC", name).casefold())
    return ",".join(" ".join(each.split()) for each in pieces if each.strip())
