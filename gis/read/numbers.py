"""Numbers and angles as people type them."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import Any

_SIMPLE = re.compile(r"-?[0-9]{1,30}(\.[0-9]{1,30})?")
_SPACED = re.compile(r"(?<=[0-9])[ '’](?=[0-9]{3}(?![0-9]))")
_AMBIGUOUS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GRAMMAR = {
    mark: re.compile(
        rf"[+-]?(([0-9]+|[1-9][0-9]{{0,2}}([{other}][0-9]{{2}})*([{other}][0-9]{{3}})+)([{mark}][0-9]*)?|[{mark}][0-9]+)([eE][+-]?[0-9]{{1,3}})?"
    )
    for mark, other in (".,", ",.")
}
_PART = r"([0-9]{1,3}(?:[.,][0-9]{1,20})?)"
_SIDE = r"([NSEW北南东東西])?[纬经緯經]?"
_ANGLE = re.compile(
    rf"{_SIDE} *([+-])? *{_PART}(?: *[°º˚oOD度: ] *"
    rf"(?:{_PART}(?: *['′’‘分: ] *(?:{_PART} *(?:[\"”“秒]|['′’]{{2}})?)?)?)?)? *{_SIDE}"
)


def _tidy(text: str) -> str:
    text = unicodedata.normalize("NFKC", text[:200].replace("˚", "°")).replace("\u2212", "-").replace("\u2013", "-")
    return text.replace("。", ".").strip().strip("\u200b\u200e\u200f\ufeff").removeprefix("'")


def decimal_mark(cells: Iterable[Any]) -> str:
    """The mark that these cells prove to be their decimal one; empty if they prove neither, or both."""
    marks = set()
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or ("." in cell and "." not in marks)):
            text = _SPACED.sub("", _tidy(cell))
            fits = [mark for mark, grammar in _GRAMMAR.items() if grammar.fullmatch(text)]
            if len(fits) == 1:
                marks.add(fits[0])
    return marks.pop() if len(marks) == 1 else ""


def is_ambiguous(cell: Any) -> bool:
    """Whether a cell has two readings, as 1,234 has in London and in Lisbon."""
    return isinstance(cell, str) and "," in (text := _tidy(cell)) and _AMBIGUOUS.fullmatch(text) is not None


def number(cell: Any, mark: str = ".") -> float:
    """The cell's finite number, or NaN. `mark` settles only what could be read both ways."""
    value = math.nan
    if isinstance(cell, (int, float)) or isinstance(cell, str) and mark != "," and _SIMPLE.fullmatch(cell):
        value = float(cell)
    elif isinstance(cell, str) and len(cell) < 200:
        text = _SPACED.sub("", _tidy(cell))
        for decimal, thousands in (",.", ".,") if mark == "," else (".,", ",."):
            if _GRAMMAR[decimal].fullmatch(text):
                value = float(text.replace(thousands, "").replace(decimal, "."))
                break
    return value if math.isfinite(value) else math.nan


def coordinate(cell: Any, mark: str = ".") -> float:
    """A number, or degrees, minutes and seconds with a sign or a compass letter. NaN if it is neither."""
    value = number(cell, mark)
    if not math.isnan(value) or not isinstance(cell, str):
        return value
    match = _ANGLE.fullmatch(_tidy(cell).upper())
    if match is None:
        return math.nan
    before, sign, *parts, after = match.groups()
    values = [float(part.replace(",", ".")) for part in parts if part]
    westward = (before or after or "N") in "SW南西"
    if (before and after) or (sign and (before or after) and (sign == "-") != westward):
        return math.nan
    if any(part >= 60 for part in values[1:]) or not all(part.is_integer() for part in values[:-1]):
        return math.nan
    degrees = sum(part / 60**power for power, part in enumerate(values))
    return -degrees if sign == "-" or westward else degrees


def as_text(value: Any) -> str:
    """An id or a name. A spreadsheet's 7.0 is 7."""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value).strip()
