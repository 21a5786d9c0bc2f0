"""A row of the table of vehicles."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any

from ..findings import InputError
from ..language import tr

# Each number's least value, and whether it must be whole.
NUMBERS = {
    "capacity": (1e-6, False),
    "count": (0, True),
    "fixed_cost": (0, False),
    "km_cost": (0, False),
    "hour_cost": (0, False),
    "depot": (1, True),
    "shift": (0.01, False),
    "max_stops": (1, True),
    "trips": (1, True),
    "max_km": (0.001, False),
}
_MOST = 1e12


@dataclass(frozen=True, repr=False)
class Vehicle:
    """One type of vehicle. What is None falls back to the setting of the same meaning, where there is one.

    `count` is None for as many as needed. `capacities` limits the city's `loads` of the same names. `depot` is a
    depot's number from 1, or None for any. `shift` is the longest day in hours, and `max_stops` is for one trip.
    `max_km` is the most that it drives in a day, all its trips together, or None for no limit.
    """

    capacity: float
    name: str = ""
    count: int | None = None
    driver: str = ""
    capacities: Mapping[str, float] = field(default_factory=dict)
    fixed_cost: float | None = None
    km_cost: float | None = None
    hour_cost: float | None = None
    depot: int | None = None
    shift: float | None = None
    max_stops: int | None = None
    trips: int | None = None
    skills: Any = ()
    max_km: float | None = None

    def __post_init__(self) -> None:
        for name, (least, is_whole) in NUMBERS.items():
            if name == "capacity" or getattr(self, name) is not None:
                object.__setattr__(self, name, self._checked(name, getattr(self, name), least, is_whole))
        limits = {name: self._checked(f"capacity_{name}", most, 0, False) for name, most in self.capacities.items()}
        object.__setattr__(self, "capacities", limits)
        object.__setattr__(self, "skills", words_in(self.skills))

    def __repr__(self) -> str:
        # Projects store digests of this. So a column that came after `skills` shows only when it is set.
        names = [each.name for each in fields(self)]
        shown = [name for k, name in enumerate(names) if k <= names.index("skills") or getattr(self, name) is not None]
        return f"Vehicle({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)})"

    def _checked(self, name: str, value: Any, least: float, is_whole: bool) -> float:
        if isinstance(value, Real) and least <= float(value) <= _MOST and not (is_whole and float(value) % 1):
            return int(float(value)) if is_whole else float(value)
        message = tr(
            "The vehicle “{vehicle}” has “{value}” as its {name}. It must be {wanted}.",
            vehicle=self.name,
            value=value,
            name=name,
            wanted=wanted_number(least, is_whole),
        )
        raise InputError("bad_vehicle", message, "vehicles")


def as_vehicle(row: Any) -> Vehicle:
    """A vehicle, or one made from a mapping with the columns of the table of vehicles."""
    if isinstance(row, Vehicle):
        return row
    try:
        further = {name.removeprefix("capacity_"): most for name, most in row.items() if name.startswith("capacity_")}
        columns = {name: value for name, value in row.items() if not name.startswith("capacity_")}
        return Vehicle(**{"capacities": {name: most for name, most in further.items() if most is not None}, **columns})
    except (AttributeError, TypeError):
        raise InputError(
            "bad_vehicle", tr("{value} is no Vehicle, nor a row for one.", value=row), "vehicles"
        ) from None


def wanted_number(least: float, is_whole: bool) -> str:
    """What a number in the table must be, with an example."""
    if is_whole:
        return tr("a whole number from {least}, such as 2", least=math.ceil(least))
    return tr("a number above 0, such as 8.5") if least else tr("a number, 0 or more, such as 8.5")


def words_in(value: Any) -> tuple[str, ...]:
    """The skills in a text or a list, in order, without regard to letter case, width or stray spaces."""
    text = value if isinstance(value, str) else ",".join(map(str, () if value is None else value))
    words = re.split("[,;、]", unicodedata.normalize("NFKC", text).casefold())
    return tuple(sorted({" ".join(word.split()) for word in words} - {""}))
