"""The days of a cycle, as people type them. Day 1 is Monday."""

from __future__ import annotations

import functools
import itertools
import re
import unicodedata
from typing import Any

MOST_DAYS = 31
EXAMPLE = "1,3 · Mon Wed · 周一、周三"

_NAMES = (
    "monday montag lundi lunes lunedi segunda maandag 一 月 월",
    "tuesday dienstag mardi martes martedi terca dinsdag 二 火 화",
    "wednesday mittwoch mercredi miercoles mercoledi quarta woensdag 三 水 수",
    "thursday donnerstag jeudi jueves giovedi quinta donderdag 四 木 목",
    "friday freitag vendredi viernes venerdi sexta vrijdag 五 金 금",
    "saturday samstag samedi sabado sabato zaterdag 六 土 토",
    "sunday sonntag dimanche domingo domenica zondag 日 天 일",
)
_ANY_DAY = {"", "-", "any", "any day", "all", "daily", "every day", "每天", "每日", "不限", "任意"}
_SPANS = {
    **dict.fromkeys(("weekdays", "workdays", "工作日"), "mon-fri"),
    **dict.fromkeys(("weekend", "weekends", "周末"), "sat-sun"),
}
_RANGE = r"\s*(?:[-~‐–—〜至到]+|\bto\b|\bbis\b)\s*"
_FILLERS = (
    r"星期|礼拜|禮拜|[周週]|曜日?|요일|[第每]|(?<=day)s\b|\b(?:and|or|und|et|y|e|every|day)\b|[和及或;,、・·/|&+.]"
)


def days_in(value: Any, cycle: int) -> frozenset[int]:
    """The days from 1 to `cycle` that a text, a number or several numbers name; all of them if it is empty.

    Raises ValueError with the word that is no day of the cycle.
    """
    if value is None or isinstance(value, str):
        return _named(value or "", cycle)
    return _named(" ".join(f"{day:g}" for day in (value if hasattr(value, "__iter__") else [value])), cycle)


def working_days(text: str, cycle: int) -> frozenset[int]:
    """The same for a vehicle, which may also work on days that the cycle lacks."""
    if any(map(str.isdecimal, text)):
        return frozenset(day for day in _named(text, MOST_DAYS) if day <= cycle)
    return frozenset(day for day in range(1, cycle + 1) if (day - 1) % week_length(cycle) + 1 in _named(text, 7))


def weekday_in(text: str) -> int:
    """The one weekday that a text names, from 0. Raises ValueError for anything else."""
    (day,) = _named(text, 7)
    return day - 1


def week_length(cycle: int) -> int:
    """The days after which a longer cycle is at Monday again: ten days are two weeks of five."""
    return next((length for length in (7, 5, 6) if cycle > 7 and cycle % length == 0), 7)


@functools.lru_cache(maxsize=4096)
def _named(text: str, cycle: int) -> frozenset[int]:
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    text = unicodedata.normalize("NFKC", text).strip().lower()
    if text in _ANY_DAY:
        return frozenset(range(1, cycle + 1))
    text = re.sub(_RANGE, "-", re.sub(_FILLERS, " ", _SPANS.get(text, text)))
    # Chinese needs no spaces between its days.
    text = re.sub(r"(?<=[^\x00-\x7f])(?=[^\x00-\x7f])", " ", text)
    found: set[int] = set()
    for word in text.split():
        ends = word.split("-")
        if len(ends) > 2:
            raise ValueError(word)
        first, last = _ends(ends[0], ends[-1])
        period = max(cycle, last) if ends[0].isdecimal() else week_length(cycle)
        # Weekdays go round, as in Sat-Mon.
        span = (
            range(first, last + 1) if ends[0].isdecimal() or first <= last else [*range(first, 8), *range(1, last + 1)]
        )
        days = {day for day in range(1, cycle + 1) if (day - 1) % period + 1 in span}
        if not days or (ends[0].isdecimal() and not 1 <= first <= last <= cycle):
            raise ValueError(word)
        found |= days
    if not found:
        raise ValueError(text)
    return frozenset(found)


def _ends(first: str, last: str) -> tuple[int, int]:
    """A span's two days. A short name is read in the language of the other, and so that the span runs forwards."""
    try:
        return _number(first), _number(last)
    except ValueError:
        languages = zip(*(names.split() for names in _NAMES))
        spans = {
            (one, other)
            for names in (languages if min(len(first), len(last)) > 1 else ())
            for one, other in itertools.combinations(range(1, 8), 2)
            if names[one - 1].startswith(first) and names[other - 1].startswith(last)
        }
        if len(spans) != 1:
            raise
        return spans.pop()


def _number(word: str) -> int:
    if word.isdecimal():
        return int(word)
    is_short = len(word) < 2 and word.isascii()
    days = {day for day, names in enumerate(_NAMES, 1) for name in names.split() if name.startswith(word)}
    if is_short or len(days) != 1:
        raise ValueError(word)
    return days.pop()
