"""Reads the stops of an earlier plan with hours, a fleet or a week as retailers. A week has a row for each visit."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from .locating import spots
from .numbers import as_text, number
from .table import Table

_OURS = ("id", "route", "seq", "stop_min", "vehicle", "trip")


class EarlierStops(NamedTuple):
    """Our own layer of stops. `visits` has, for each retailer, its rows of the `table`."""

    table: Table
    visits: list[list[int]]

    def days_and_trips(self) -> list[list[int]]:
        """These two columns, with 0 where they hold nothing."""
        columns = (map(number, self.table.column(field)) for field in (_our_day(self.table), self.table.find("trip")))
        return [[int(value) if value >= 1 else 0 for value in column] for column in columns]


def one_row_each(table: Table) -> tuple[Table, EarlierStops | None]:
    """The table with one row for each retailer, and its visits if it is our own layer. `day` then lists its days."""
    if not all(map(table.find, _OURS)) or _comes_before(table, "trip", "walk_m"):
        return table, None
    if (day_field := _our_day(table)) is None:
        return table, EarlierStops(table, [[row] for row in range(len(table.rows))])
    days = [as_text(cell) for cell in table.column(day_field)]
    names = zip(table.column(table.find("id")), table.column(table.find("demand")), spots(table).tolist())
    # Two orders may be alike in all this. They are told apart by standing on the same day.
    seen: Counter[tuple[str, str]] = Counter()
    rows_of: dict[tuple[str, int], list[int]] = {}
    for row, (name, day) in enumerate(zip(map(repr, names), days)):
        seen[name, day] += 1
        rows_of.setdefault((name, seen[name, day]), []).append(row)
    visits, column = list(rows_of.values()), list(table.fields).index(day_field)
    firsts = table.only([rows[0] for rows in visits])
    cells = [
        (*first[:column], " ".join(sorted(days[row] for row in rows)), *first[column + 1 :])
        for first, rows in zip(firsts.rows, visits)
    ]
    return replace(firsts, fields={**table.fields, day_field: "text"}, rows=cells), EarlierStops(table, visits)


def _our_day(table: Table) -> str | None:
    return None if _comes_before(table, "day", "trip") else table.find("day")


def _comes_before(table: Table, name: str, ours: str) -> bool:
    """Whether a field stands before one of ours. It is then the retailers' own, whatever it is called."""
    fields, (one, other) = list(table.fields), map(table.find, (name, ours))
    return one is not None and other is not None and fields.index(one) < fields.index(other)
