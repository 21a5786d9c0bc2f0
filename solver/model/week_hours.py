"""Opening hours that differ by weekday, as in “Mo-Fr 08:00-16:00; Sa 09:00-11:00”."""

from __future__ import annotations

import functools
import re
import unicodedata
from dataclasses import dataclass
from itertools import groupby
from typing import Any, Union

from .clock_text import Windows, as_windows, merged, windows_in, windows_text
from .weekdays import days_in

SHORT_NAMES = ("Mo", "Tu", "We", "Th", "Fr", "Sa", "Su")
_CLOSED = r"off|closed|geschlossen|ferm[ée]|cerrado|fechado|chiuso|gesloten|休息|休|关门|不营业"
_ALL_DAY = ((0.0, 24.0),)


@dataclass(frozen=True)
class WeekHours:
    """The windows of each day from Monday to Sunday; None for a day on which it is closed."""

    days: tuple[Windows | None, ...]

    @property
    def text(self) -> str:
        rules = []
        for windows, run in groupby(range(7), self.days.__getitem__):
            names = [SHORT_NAMES[day] for day in run]
            span = "-".join(dict.fromkeys((names[0], names[-1])))
            rules += [] if windows is None else [f"{span} {windows_text(windows or _ALL_DAY).replace('; ', ', ')}"]
        return "; ".join(rules) or "off"


Hours = Union[Windows, WeekHours]


def as_hours(value: Any) -> Hours:
    """The hours in a text, in one pair of hours, or in several. Raises ValueError for anything else."""
    if isinstance(value, WeekHours):
        return value
    return hours_in(value) if isinstance(value, str) else as_windows(value)


@functools.lru_cache(maxsize=4096)
def hours_in(text: str) -> Hours:
    """The hours that a text names. Raises ValueError if it cannot be read for certain."""
    try:
        return windows_in(text)
    except ValueError:
        days = _by_weekday(unicodedata.normalize("NFKC", text).strip().lower())
    return days[0] if days[0] is not None and len(set(days)) == 1 else WeekHours(days)


def windows_on(hours: Hours, weekday: int | None) -> Windows | None:
    """The windows on a weekday from 0, or None if it is closed. With no weekday, those of the first open day."""
    if not isinstance(hours, WeekHours):
        return hours
    return next((each for each in hours.days if each is not None), None) if weekday is None else hours.days[weekday]


def hours_text(hours: Hours) -> str:
    return hours.text if isinstance(hours, WeekHours) else windows_text(hours)


def _by_weekday(text: str) -> tuple[Windows | None, ...]:
    """Each weekday's windows. As in OpenStreetMap, a rule after a semicolon replaces the earlier ones on its days."""
    found: list[Windows | None] = [None] * 7
    days: frozenset[int] = frozenset(range(1, 8))
    # A comma after a time begins a rule that adds to the earlier ones, if a day follows it.
    pieces = re.split(r"([;\n|]|(?<=[\dmh点时f]),(?= *[^\W\d]))", text)
    for parting, rule in zip([";", *pieces[1::2]], pieces[::2]):
        # Holidays are not known here, so a rule for them alone changes nothing.
        if not rule.strip() or re.match(r" *[ps]h\b(?! *,)", rule):
            continue
        own, windows = _rule(re.sub(r", *[ps]h\b|\b[ps]h *,", "", rule).strip())
        # Times without days go on with the rule before them.
        adds, days = parting == "," or own is None, own or days
        for day in days:
            earlier = found[day - 1] if adds else None
            found[day - 1] = merged([*earlier, *windows]) if earlier and windows else windows
    if not any(pieces[::2]):
        raise ValueError(text)
    return tuple(found)


def _rule(text: str) -> tuple[frozenset[int] | None, Windows | None]:
    """A rule's days, if it names any, and its windows. The days are the longest start of it that names days."""
    first_digit = re.search(r"\d|$", text)
    for cut in range(first_digit.start() if first_digit else 0, -1, -1):
        names, times = text[:cut].strip(" :"), text[cut:].strip()
        try:
            if times and not (text[cut - 1 : cut].isascii() and text[cut - 1 : cut + 1].isalpha()):
                return days_in(names, 7) if names else None, None if re.fullmatch(_CLOSED, times) else windows_in(times)
        except ValueError:
            continue
    raise ValueError(text)
