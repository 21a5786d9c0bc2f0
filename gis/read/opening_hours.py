"""Reads opening hours from one column, or from a column of opening times and one of closing times."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any, Callable

from ...solver.findings import Finding, InputError
from ...solver.language import tr
from ...solver.model.clock_text import EXAMPLE, NO_END, Windows, merged, time_in, window_between, windows_in
from ...solver.model.week_hours import Hours, hours_in
from .numbers import as_text, number
from .options import ReadOptions
from .table import Table

_A_DATE = re.compile(r"^\d{4}[-/]\d\d?[-/]\d\d?[T ](?=\d)")
_DEPOT_FIELDS = ("hours", "opening_hours", "opening hours", "营业时间", "營業時間", "工作时间")


def windows_of(table: Table, options: ReadOptions) -> tuple[list[Any] | None, dict[int, Finding]]:
    """Each row's windows, if a field for them is named, and the reason for each row that cannot be read."""
    if options.window_field and (options.open_field or options.close_field):
        message = tr("Give the hours in one field (window-field) or in two (open-field, close-field), but not both.")
        raise InputError("bad_setting", message, "window_field")
    if options.window_field:
        return _from_one_column(table, str(table.chosen(options.window_field, "window_field")), hours_in)
    if options.open_field or options.close_field:
        return _from_pairs(
            table, _fields(table, options.open_field, "open_field"), _fields(table, options.close_field, "close_field")
        )
    return None, {}


def depot_hours_in(table: Table, rows: Sequence[int], are_needed: bool) -> tuple[list[Windows] | None, list[Finding]]:
    """The hours of the depots in these rows. Unless they `are_needed`, a field that holds no hours is passed over."""
    if (field := table.find(*_DEPOT_FIELDS)) is None:
        return None, []
    windows, unread = _from_one_column(table, field, windows_in)
    for row in (row for row in rows if row in unread):
        message = f"{table.place(row)}: {unread[row].message}"
        if are_needed:
            raise InputError("bad_window", message, "depot")
        return None, [Finding("bad_window", message + " " + tr("The depots' hours were not used."), "depot")]
    return [windows[row] for row in rows], []


def _from_one_column(table: Table, field: str, read: Callable[[str], Hours]) -> tuple[list[Any], dict[int, Finding]]:
    windows: list[Hours] = [()] * len(table.rows)
    unread = {}
    for row, text in enumerate(map(as_text, table.column(field))):
        try:
            windows[row] = read(text)
        except ValueError:
            message = tr(
                "Its “{field}” is “{value}”, which cannot be read as hours. Write them like {example}.",
                field=field,
                value=text[:60],
                example=EXAMPLE,
            )
            unread[row] = Finding("bad_window", message, "window_field")
    return windows, unread


def _fields(table: Table, names: str | None, setting: str) -> list[str | None]:
    """The fields that a setting names, with commas between. One field's own name may have a comma too."""
    each = [] if names is None else [names] if table.find(names) else [name.strip() for name in names.split(",")]
    return [table.chosen(name, setting) for name in each]


def _from_pairs(
    table: Table, opens: list[str | None], closes: list[str | None]
) -> tuple[list[Windows], dict[int, Finding]]:
    """The windows of each pair of fields together. A pair that is empty in a row adds nothing to the others."""
    if len(opens) != len(closes) and max(len(opens), len(closes)) > 1:
        message = tr("Name as many closing time fields (close-field) as opening time fields (open-field).")
        raise InputError("bad_setting", message, "close_field")
    pairs = [_from_two_columns(table, *fields) for fields in zip_longest(opens, closes)]
    windows = [merged([window for each in row for window in each]) for row in zip(*(found for found, _ in pairs))]
    return windows, {row: why for _, unread in reversed(pairs) for row, why in unread.items()}


def _from_two_columns(table: Table, opens: str | None, closes: str | None) -> tuple[list[Windows], dict[int, Finding]]:
    texts = [[as_text(cell) for cell in table.column(field)] for field in (opens, closes)]
    hours = times_of_day({*texts[0], *texts[1]} - {"", "-"})
    windows: list[Windows] = [()] * len(table.rows)
    unread = {}
    for row, (first, last) in enumerate(zip(*texts)):
        start, end = hours.get(first, 0.0), hours.get(last, NO_END)
        if math.isnan(start + end):
            field, text, setting = (opens, first, "open_field") if math.isnan(start) else (closes, last, "close_field")
            message = tr(
                "Its “{field}” is “{value}”, which is no time of day. Write it like 08:30.",
                field=field,
                value=text[:60],
            )
            unread[row] = Finding("bad_window", message, setting)
            continue
        try:
            windows[row] = () if (start, end) == (0, NO_END) else (window_between(start, end),)
        except ValueError:
            message = tr(
                "It closes at “{closes}”, before it opens at “{opens}”. Write times like 08:30 and 17:00.",
                opens=first,
                closes=last,
            )
            unread[row] = Finding("bad_window", message, "close_field")
    return windows, unread


def times_of_day(texts: set[str]) -> dict[str, float]:
    """The hours from midnight that each text means, or NaN. What a bare number means is judged from them all."""
    numbers = {
        text: value for text in texts if 0 <= (value := number(text)) <= 24 and not re.fullmatch(r"\d{3,}", text)
    }
    # A time cell that has lost its format is a fraction of a day.
    has_fractions = any(0 < value < 1 for value in numbers.values())
    fractions = {text for text, value in numbers.items() if has_fractions and value < 1.5}
    # 8.30 and 17.45 are clock times; 8.5 and 17.75 are hours.
    decimals = {round(value % 1 * 100, 6) for text, value in numbers.items() if text not in fractions}
    is_clock = all(each % 5 == 0 and each < 60 for each in decimals) and any(each % 25 for each in decimals)
    found = {text: _time(text) for text in texts - numbers.keys()}
    for text, value in numbers.items():
        if text in fractions:
            # With fewer than five decimals, 0.3333 stands for a whole minute.
            parts = 60 if round(value, 4) == value else 3600
            found[text] = round(value * 24 * parts) / parts
        else:
            found[text] = int(value) + round(value % 1 * 100) / 60 if is_clock else value
    return found


def _time(text: Any) -> float:
    try:
        return time_in(_A_DATE.sub("", text).removesuffix("Z"))
    except ValueError:
        return math.nan
