"""The table of vehicles as text: its columns, what is wrong in its cells, and its rows for a job."""

from __future__ import annotations

import math

from ...gis.read.amounts import amounts
from ...gis.read.layers.features import HIDDEN_ROW, SHEET_ROW
from ...gis.read.numbers import as_text
from ...gis.read.table import Table, is_blank
from ...gis.read.vehicle_columns import meanings
from ...gis.read.vehicle_days import COLUMNS as OF_ITS_DAY
from ...gis.read.vehicles import column_numbers, own_day_column
from ...solver.findings import InputError
from ...solver.language import later, tr
from ...solver.model.vehicle import NUMBERS
from ..widgets.text_grid import Sheet

FURTHER = "capacity_"
# Each column's title and tooltip.
_COLUMNS = {
    "name": (later("Name"), later("The name of this type of vehicle.")),
    "count": (later("Count"), later("How many there are. Empty: as many as needed, or one if it has a driver.")),
    "capacity": (later("Capacity"), later("In the unit of the demand. Only this is required.")),
    "fixed_cost": (later("Cost a day"), later("Once a day for each vehicle used. Empty: as on the Fleet tab.")),
    "km_cost": (later("Cost a km"), later("Empty: as on the Fleet tab.")),
    "hour_cost": (later("Cost an hour"), later("From leaving to the last return. Empty: nothing.")),
    "shift": (
        later("Shift"),
        later("The longest day in hours, with waiting and reloading. Empty: as on the Fleet tab."),
    ),
    "trips": (later("Trips"), later("The most trips in a day. Empty: 1.")),
    "max_stops": (later("Most stops"), later("On one trip. Empty: as on the Fleet tab.")),
    "max_km": (later("Most km"), later("In a day, all its trips together. Empty: no limit.")),
    "skills": (later("Skills"), later("Words, separated by commas, such as: cold, lift.")),
    "depot": (later("Depot"), later("The depot's name, or its number from 1. Empty: any.")),
    "driver": (later("Driver"), later("For a row that is one vehicle: who drives it.")),
    "start_time": (later("From"), later("It does not set out before this time. Empty: when the depot opens.")),
    "end_time": (later("Until"), later("It is done by this time. Empty: when the depot closes.")),
    "days": (later("Working days"), later("Such as Mon-Fri. Empty: every day.")),
    "start": (
        later("Start"),
        later("Where its day begins: x,y as for the depot, or a depot's name. Empty: its depot."),
    ),
    "preloaded": (
        later("Preloaded"),
        later("Yes if it was loaded the evening before, and drives from its start to its first stop."),
    ),
    "end": (later("End"), later("Where its day ends: x,y, a depot's name, or “last stop”. Empty: its depot.")),
    "available": (later("Available"), later("Type “no” to leave this row out of the plan.")),
}
EMPTY = Sheet(tuple(_COLUMNS))


def heading(column: str) -> tuple[str, str]:
    if column in _COLUMNS:
        return tr(_COLUMNS[column][0]), tr(_COLUMNS[column][1])
    if column.startswith(FURTHER):
        field = column.removeprefix(FURTHER)
        return tr("Most {field}", field=field), tr("A further limit, on the retailers' field “{field}”.", field=field)
    return column, ""


def job_rows(sheet: Sheet) -> list[dict[str, str]]:
    """The rows for a job; none if nothing is filled in. Empty rows stay, so that a message counts as the table does."""
    filled = [name for k, name in enumerate(sheet.columns) if not all(is_blank(row[k]) for row in sheet.rows)]
    columns = [name for name in sheet.columns if name in filled or name == "capacity"]
    return [dict(zip(columns, row)) for row in sheet.with_columns(columns).rows] if filled else []


def faults(sheet: Sheet) -> dict[tuple[int, int], str]:
    """Why each bad cell cannot be read, by its row and column, in the words of the job that would refuse it."""
    known, found = meanings(sheet.columns), {}
    capacities = [field for field, (column, _) in known.items() if column == "capacity"]
    for line, row in enumerate(sheet.rows):
        for place, field in enumerate(() if all(map(is_blank, row)) else sheet.columns):
            column, unit = known.get(field, ("", ""))
            if column in (*NUMBERS, *OF_ITS_DAY) and column != "depot":
                title, is_further = heading(field)[0], column == "capacity" and unit and len(capacities) > 1
                cell = Table(tr("Table of vehicles"), "vehicles", "", {title: "text"}, [[row[place]]], [line + 1])
                try:
                    if column in NUMBERS:
                        column_numbers(cell, title, "" if is_further else column, unit)
                    else:
                        own_day_column(cell, title, column, {})
                except InputError as error:
                    found[line, place] = error.message
    return found


def load_fields(retailers: Table) -> list[str]:
    """The retailers' fields that hold numbers, and so could be limited."""
    fields = (name for name in retailers.fields if name not in (SHEET_ROW, HIDDEN_ROW))
    return [name for name in fields if any(as_text(cell)[:1].isdecimal() for cell in retailers.column(name))]


def sheet_of(table: Table) -> Sheet:
    """A file's table under its own headings, with those of our columns that it lacks."""
    known, columns = meanings(list(table.fields)), []
    for field in table.fields:
        cells = table.column(field)
        # The sheet does not keep the file's decimal mark.
        if table.decimal_mark and known.get(field, ("",))[0] in NUMBERS.keys() - {"depot", "shift"}:
            cells = [old if math.isnan(new) else new for old, new in zip(cells, amounts(table, field).tolist())]
        columns.append([as_text(cell) for cell in cells])
    sheet = Sheet(tuple(table.fields), tuple(row for row in zip(*columns) if not all(map(is_blank, row))))
    return completed(sheet)


def completed(sheet: Sheet) -> Sheet:
    """The sheet with those of our columns that it lacks, empty, at its end."""
    given = {column for column, _ in meanings(sheet.columns).values()}
    return sheet.with_columns([*sheet.columns, *(name for name in _COLUMNS if name not in given)])
