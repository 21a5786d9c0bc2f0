"""Reads what the retailers ask for beyond their demand: hours, skills, further loads, priority, visits and days."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...solver.findings import Finding
from ...solver.language import tr
from ...solver.model.weekdays import days_in
from ...solver.routing.problem import too_many_visits, unknown_day
from .amounts import amounts, bad_amounts, doubts
from .column_names import words
from .numbers import as_text, number
from .opening_hours import windows_of
from .options import ReadOptions
from .table import Table, folded, is_blank, listed

_YES, _NO = {"yes", "true", "是"}, {"", "-", "no", "none", "false", "否", "无", "無"}
_PRIORITIES = {
    **dict.fromkeys(("urgent", "紧急", "加急"), 2.0),
    **dict.fromkeys(("high", "高", "重要", *_YES), 1.0),
    **dict.fromkeys(("normal", "medium", "中", "普通", "一般", *_NO), 0.0),
    **dict.fromkeys(("low", "低"), -1.0),
}
_DAILY = ("daily", "every day", "每天", "每日")


@dataclass(frozen=True, eq=False)
class Requirements:
    """What each row of the retailers' table asks for. `columns` and `loads` are named as the city's arguments.

    `fields` has the field of each load, and under "" that of the pick-ups.
    `refused` has the reason for each row that cannot be read.
    """

    columns: dict[str, Sequence[Any]] = field(default_factory=dict)
    loads: dict[str, np.ndarray] = field(default_factory=dict)
    fields: dict[str, str] = field(default_factory=dict)
    refused: dict[int, Finding] = field(default_factory=dict)
    warnings: list[Finding] = field(default_factory=list)

    def of_rows(self, rows: np.ndarray) -> dict[str, Any]:
        """The city's arguments for these rows."""
        columns = {name: [values[row] for row in rows.tolist()] for name, values in self.columns.items()}
        return {**columns, "loads": {name: values[rows] for name, values in self.loads.items()}}


def read_requirements(
    table: Table, options: ReadOptions, cycle: int | None, loads: Collection[str], visits: Sequence[int] | None
) -> Requirements:
    """The requirements in a cycle of so many days. `loads` are fields; `visits` serve if no field is named."""
    requirements = Requirements()
    if name := table.chosen(options.customer_field, "customer_field"):
        requirements.columns["customers"] = [folded(as_text(cell)) for cell in table.column(name)]
    if name := table.chosen(options.needs_field, "needs_field"):
        requirements.columns["needs"] = _needs(table, name)
    if name := table.chosen(options.priority_field, "priority_field"):
        _add_priority(requirements, table, name)
    for name in loads:
        _add_load(requirements, table, name)
    if name := table.chosen(options.pickup_field, "pickup_field"):
        _add_pickups(requirements, table, name, loads)
    windows, unread = windows_of(table, options)
    if windows is not None:
        requirements.columns["windows"] = windows
        _refuse(requirements, table, unread)
    if cycle:
        _add_week(requirements, table, options, cycle, visits or [1] * len(table.rows))
    elif options.visits_field or options.days_field or options.today_days_field or max(visits or [1]) > 1:
        message = tr("The fields of visits and days were not used. To plan a week, give the days in the cycle (days).")
        requirements.warnings.append(Finding("no_cycle", message, "days", (("days", 5),)))
    return requirements


def _needs(table: Table, name: str) -> list[str]:
    """Each row's skills. In a column of yes and no, the column's name is the skill."""
    texts = [folded(as_text(cell)) for cell in table.column(name)]
    return ["" if text in _NO else name if text in _YES else text for text in texts]


def _add_priority(requirements: Requirements, table: Table, name: str) -> None:
    cells, values = table.column(name), amounts(table, name)
    for row in np.flatnonzero(np.isnan(values)).tolist():
        values[row] = _PRIORITIES.get(folded(as_text(cells[row])), math.nan)
    unread = np.flatnonzero(np.isnan(values)).tolist()
    requirements.columns["priority"] = np.nan_to_num(values).tolist()
    if unread:
        message = tr(
            "{place}: the priority “{value}” is no number, and counts as 0. Write it like 2; the higher goes first.",
            place=table.place(unread[0]),
            value=as_text(cells[unread[0]])[:60],
        )
        requirements.warnings.append(Finding("bad_priority", message + _all_such(table, unread), "priority_field"))


def _add_load(requirements: Requirements, table: Table, name: str) -> None:
    is_empty = np.array([is_blank(cell) for cell in table.column(name)])
    requirements.loads[name] = _amounts_or_nothing(requirements, table, name, name, "bad_load")
    if rows := np.flatnonzero(is_empty).tolist():
        message = tr("{place}: “{field}” is empty, and counts as 0.", place=table.place(rows[0]), field=name)
        requirements.warnings.append(Finding("empty_load", message + _all_such(table, rows), "vehicles"))


def _add_pickups(requirements: Requirements, table: Table, name: str, loads: Collection[str]) -> None:
    requirements.columns["pickup"] = _amounts_or_nothing(requirements, table, "", name, "bad_pickup").tolist()
    for load in loads:
        # The field of capacity_kg may be called Weight (kg), and a shapefile cuts its names short.
        names = [f"pickup_{each}" for each in (load, *words(load))]
        if field := table.find(*names, *(each[:10] for each in names)):
            requirements.loads[f"pickup_{load}"] = _amounts_or_nothing(
                requirements, table, f"pickup_{load}", field, "bad_pickup"
            )
        else:
            message = tr(
                "{file} has no field “{field}”, so the pick-ups count as 0 against the vehicles' limit on “{load}”.",
                file=table.label,
                field=names[0],
                load=load,
            )
            requirements.warnings.append(Finding("no_pickup_load", message, "pickup_field"))


def _amounts_or_nothing(requirements: Requirements, table: Table, load: str, name: str, code: str) -> np.ndarray:
    """A load's field, with 0 for an empty cell. A row that cannot be read is set aside."""
    found = np.where([is_blank(cell) for cell in table.column(name)], 0.0, amounts(table, name))
    requirements.fields[load] = name
    requirements.warnings.extend(doubts(table, name))
    _refuse(requirements, table, bad_amounts(table, name, found, code))
    return found


def _add_week(
    requirements: Requirements, table: Table, options: ReadOptions, cycle: int, usual_visits: Sequence[int]
) -> None:
    visits_field = table.chosen(options.visits_field, "visits_field")
    days_field = table.chosen(options.days_field, "days_field")
    visits, days, refused = list(usual_visits), [], {}
    for row, cells in enumerate(zip(table.column(visits_field), table.column(days_field))):
        count, allowed = map(as_text, cells)
        days.append(allowed)
        visits[row] = _visits(count, cycle) if count else visits[row]
        try:
            most = len(days_in(allowed, cycle))
        except ValueError:
            refused[row] = Finding("bad_days", unknown_day(allowed[:60], cycle), "days_field")
            continue
        if visits[row] == 0:
            message = tr(
                "Its “{field}” is “{value}”. Visits must be a whole number from 1, such as 2.",
                field=visits_field,
                value=count[:60],
            )
            refused[row] = Finding("bad_visits", message, "visits_field")
        elif visits[row] > most:
            refused[row] = Finding("too_many_visits", too_many_visits(visits[row], most), "visits_field")
    requirements.columns.update(visits=visits, days=days)
    _refuse(requirements, table, refused)


def _visits(text: str, cycle: int) -> int:
    """The visits that a text such as 2, 2x or daily asks for; 0 if it cannot be read."""
    value = cycle if folded(text) in _DAILY else number(re.sub("(x|×|times|次)$", "", folded(text)))
    return int(value) if value >= 1 and value % 1 == 0 else 0


def _refuse(requirements: Requirements, table: Table, reasons: dict[int, Finding]) -> None:
    """Set these rows aside, with a warning for each kind of reason."""
    requirements.refused.update(reasons)
    for code in dict.fromkeys(reason.code for reason in reasons.values()):
        rows = [row for row, reason in reasons.items() if reason.code == code]
        first = reasons[rows[0]]
        message = tr("{place} is left unserved. {reason}", place=table.place(rows[0]), reason=first.message)
        requirements.warnings.append(Finding(code, message + _all_such(table, rows), first.subject or "retailers"))


def _all_such(table: Table, rows: Sequence[int]) -> str:
    numbers = listed([table.row_number(row) for row in rows[:11]], 10)
    return " " + tr("Such rows: {count:,} ({rows}).", count=len(rows), rows=numbers) if len(rows) > 1 else ""
