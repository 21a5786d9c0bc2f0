"""Reads the columns of a vehicle's own day: whether it is available, its hours and days, its start and its end."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from ...solver.model.vehicle import LAST_STOP
from ...solver.model.weekdays import working_days
from .numbers import as_text, number
from .opening_hours import times_of_day
from .table import Table, folded
from .typed_depot import typed_xy

COLUMNS = ("start_time", "end_time", "days", "start", "preloaded", "end")
_YES = {"yes", "y", "true", "x", "ja", "oui", "si", "sí", "sim", "是", "有", "可用"}
_NO = {"no", "n", "false", "nein", "non", "não", "nee", "否", "不", "无", "不可用"}
_EMPTY = ("", "-")
_LAST_STOP = {LAST_STOP, "last_stop", "laststop", "last", "letzter stopp", "最后一站", "末站"}


class Unreadable(ValueError):
    """A cell that cannot be read, by its `row`."""

    def __init__(self, row: int) -> None:
        self.row = row


def says_no(cell: Any) -> bool:
    return folded(as_text(cell)) in _NO


def says_yes(cell: Any) -> bool:
    return folded(as_text(cell)) in _YES


def holds_times(table: Table, field: str, depots: Mapping[str, int]) -> bool:
    """Whether a column that is called start or end holds times of day, and no places."""
    texts = {as_text(cell) for cell in table.column(field)} - {*_EMPTY}
    is_a_place = any(folded(text) in depots or typed_xy(text) for text in texts)
    return bool(texts) and not is_a_place and not any(map(math.isnan, times_of_day(texts).values()))


def column_values(table: Table, field: str, column: str, depots: Mapping[str, int]) -> list[Any]:
    """One of the `COLUMNS` as `Vehicle` takes it, but with its points as they were typed. Raises `Unreadable`."""
    texts = [as_text(cell) for cell in table.column(field)]
    times = times_of_day(set(texts) - {*_EMPTY}) if column.endswith("_time") else {}
    found = []
    for row, text in enumerate(texts):
        try:
            found.append(None if text in _EMPTY else _value(column, text, times, depots))
        except ValueError:
            raise Unreadable(row) from None
    return found


def _value(column: str, text: str, times: Mapping[str, float], depots: Mapping[str, int]) -> Any:
    if column == "days":
        working_days(text, 7)
        return text
    if column == "preloaded" and (says_yes(text) or says_no(text) or number(text) in (0, 1)):
        return says_yes(text) or number(text) == 1
    if column == "end" and folded(text) in _LAST_STOP:
        return LAST_STOP
    if column in ("start", "end"):
        # Dividing needs no depot, and so knows none by name.
        if (place := depots.get(folded(text)) or typed_xy(text)) or not depots or folded(text) == "depot":
            return place
    elif times.get(text, math.nan) <= 48:
        return times[text]
    raise ValueError(text)
