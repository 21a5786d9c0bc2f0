"""Reads the table of vehicles, from a file, a layer or plain rows."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ...solver.findings import Finding, InputError
from ...solver.language import tr
from ...solver.model.vehicle import NUMBERS, Vehicle, wanted_in, wanted_number
from ...solver.progress import Progress
from .amounts import amounts, doubts
from .column_names import bare, words
from .numbers import as_text, decimal_mark, minutes
from .opening import read_records
from .options import ReadOptions
from .source import Source
from .table import Table, folded, is_blank, listed
from .vehicle_columns import HEADER, is_a_remark, meanings, plate_field
from .vehicle_days import COLUMNS as OF_ITS_DAY
from .vehicle_days import Unreadable, column_values, holds_times, says_no, says_yes

# The rows of a table of vehicles, each with its cells by the columns' names.
VehicleRows = Sequence[Mapping[str, Any]]

_NO_LIMIT = {"", "-", "any", "unlimited", "as needed", "∞", "不限", "无限", "任意"}
_MONEY = re.compile(r"[$€£¥₩₽₹元]|\b(?:eur|usd|gbp|cny|rmb)\b|/ ?(?:km|h|day|公里|小时|天)$")
_COUNTED = re.compile("[辆輛台趟次站]$")
_KM = re.compile("(?:km|公里|千米)$")
_MINUTES = ("min", "mins", "minutes", "分钟", "分鐘")
_SHAPEFILE_NAME = 10
_MOST = 1e12


class FleetTable(NamedTuple):
    """The vehicles, with the retailers' fields that they limit besides the demand, and their `places` in the file.

    Their starts and ends are still as they were typed.
    """

    vehicles: tuple[Vehicle, ...] = ()
    places: tuple[str, ...] = ()
    loads: tuple[str, ...] = ()
    warnings: tuple[Finding, ...] = ()


def vehicle_table(given: Source | VehicleRows, options: ReadOptions, progress: Progress) -> Table:
    if isinstance(given, Source):
        # The retailers' columns mean nothing here.
        plain = ReadOptions(encoding=options.encoding, skip_hidden=options.skip_hidden)
        return read_records(given, "vehicles", plain, progress, HEADER)
    fields = dict.fromkeys((name for row in given for name in row), "text")
    rows = [[row.get(name) for name in fields] for row in given]
    return Table(tr("Table of vehicles"), "vehicles", "", fields, rows, range(1, len(rows) + 1))


def read_vehicles(table: Table, retailers: Table, demand_field: str | None, depots: Mapping[str, int]) -> FleetTable:
    """The table's vehicles. `depots` leads from what a depot may be called to the solver's number for it."""
    table = table.only([index for index, row in enumerate(table.rows) if not all(map(is_blank, row))])
    if not table.rows:
        message = tr("{file} has no vehicles. It needs a row for each type, with its capacity.", file=table.label)
        raise InputError("empty_layer", message, "vehicles")
    known = meanings(list(table.fields))
    table = _available(table, known)
    for field, (column, _) in known.items():
        if column in ("start", "end") and holds_times(table, field, depots):
            known[field] = f"{column}_time", ""
    fields, limits = _columns(table, known, retailers, demand_field)
    # With no coordinates to show the decimal mark, all the numbers together must.
    numeric = [*limits.values(), *(field for column, field in fields.items() if column in NUMBERS)]
    mark = decimal_mark(cell for field in numeric for cell in table.column(field))
    table = replace(table, decimal_mark=mark or table.decimal_mark)
    cells: dict[str, Sequence[Any]] = {}
    for column, field in fields.items():
        if column == "depot":
            cells[column] = _depots(table, field, depots)
        elif column in NUMBERS:
            cells[column] = column_numbers(table, field, column, known[field][1])
        elif column in OF_ITS_DAY:
            cells[column] = own_day_column(table, field, column, depots)
        else:
            cells[column] = [as_text(cell) for cell in table.column(field)]
    cells["count"] = _counts(table, fields, cells.get("count", [None] * len(table.rows)))
    further = {load: column_numbers(table, field, "", "") for load, field in limits.items()}
    vehicles = []
    for row in range(len(table.rows)):
        values = {column: each[row] for column, each in cells.items()}
        capacities = {load: most for load, each in further.items() if (most := each[row]) is not None}
        values.pop("available", None)
        try:
            vehicles.append(Vehicle(**values, capacities=capacities))
        except InputError as error:
            raise InputError(error.code, f"{table.place(row)}: {error.message}", error.subject) from None
    warnings = [*table.warnings, *_unused(table, known)]
    for field in numeric:
        warnings += doubts(table, field)
    return FleetTable(tuple(vehicles), tuple(map(table.place, range(len(vehicles)))), tuple(limits), tuple(warnings))


def own_day_column(table: Table, field: str, column: str, depots: Mapping[str, int]) -> list[Any]:
    try:
        return column_values(table, field, column, depots)
    except Unreadable as error:
        raise _unreadable(table, error.row, field, wanted_in(column)) from None


def _available(table: Table, known: dict[str, tuple[str, str]]) -> Table:
    """The table without the rows that are not available. Numbers in that column become `known` as the count."""
    for field in [field for field, (column, _) in known.items() if column == "available"]:
        table = table.only([row for row, cell in enumerate(table.column(field)) if not says_no(cell)])
        if not table.rows:
            message = tr(
                "No vehicle of {file} is available: “{field}” says no in every row.", file=table.label, field=field
            )
            raise InputError("bad_vehicle", message, "vehicles")
        place = list(table.fields).index(field)
        table = replace(
            table, rows=[(*row[:place], None, *row[place + 1 :]) if says_yes(row[place]) else row for row in table.rows]
        )
        if not all(map(is_blank, table.column(field))):
            known[field] = "count", ""
    return table


def _counts(table: Table, fields: Mapping[str, str], counts: Sequence[float | None]) -> list[float | None]:
    """The counts, with 1 for a row that has none, but has a driver or a number plate."""
    own = zip(*map(table.column, (fields.get("count"), fields.get("driver"), plate_field(list(table.fields)))))
    return [
        1 if is_blank(cell) and not all(map(is_blank, names)) else count for count, (cell, *names) in zip(counts, own)
    ]


def depot_numbers(names: Sequence[str], places_in_file: Sequence[int]) -> dict[str, int]:
    """The solver's number for each depot, by its name and by its number in its file. A name goes first."""
    by_place = {str(place + 1): number for number, place in enumerate(places_in_file, 1)}
    by_name = {folded(name): number for number, name in enumerate(names, 1)}
    return by_name | {place: number for place, number in by_place.items() if place not in by_name}


def _columns(
    table: Table, known: Mapping[str, tuple[str, str]], retailers: Table, demand_field: str | None
) -> tuple[dict[str, str], dict[str, str]]:
    """The table's field for each of our columns, and for each further load."""
    capacities = {field: unit for field, (column, unit) in known.items() if column == "capacity"}
    loads = {field: _load_named(unit, field, retailers) for field, unit in capacities.items() if unit}
    # The capacity itself may carry its unit too.
    main = [field for field in capacities if field not in loads]
    main = main or [field for field, load in loads.items() if demand_field and load == demand_field]
    main = main or [field for field, load in loads.items() if load is None][:1]
    main = main or [field for field in loads if len(loads) == 1 and not folded(field).startswith("capacity_")]
    if not main:
        raise _no_capacity(table)
    fields: dict[str, str] = {}
    limits: dict[str, str] = {}
    for field, (column, unit) in known.items():
        is_further = column == "capacity" and field not in main
        if (is_further or column in OF_ITS_DAY) and all(map(is_blank, table.column(field))):
            continue
        if is_further and loads[field] is None:
            message = tr(
                "“{field}” in {file} limits the retailers' field “{name}”, which they lack. They have: {fields}.",
                field=field,
                file=table.label,
                name=unit,
                fields=listed(list(retailers.fields)),
            )
            raise InputError("missing_field", message, "vehicles")
        taken = limits.setdefault(str(loads[field]), field) if is_further else fields.setdefault(column, field)
        if taken != field:
            raise _twice(table, taken, field, column)
    return fields, limits


def _load_named(unit: str, field: str, retailers: Table) -> str | None:
    """The retailers' field that a capacity is for: kg names kg, or else Weight (kg), if no other has that word."""
    # A shapefile has cut capacity_kg to capacity_k.
    is_cut = len(field) == _SHAPEFILE_NAME
    for fits in (
        lambda name: folded(name) == unit,
        lambda name: bare(name) == bare(unit),
        lambda name: unit in (*words(name), *re.split(r"[\W_]+", folded(name))),
        lambda name: is_cut and folded(name).startswith(unit),
    ):
        if len(found := list(filter(fits, retailers.fields))) == 1:
            return found[0]
    return None


def column_numbers(table: Table, field: str, column: str, unit: str) -> list[float | None]:
    """A column's numbers, with None for an empty cell. A further capacity has no `column`."""
    least, is_whole = NUMBERS.get(column, (0, False))
    cells = table.column(field)
    extra = _MONEY if column.endswith("_cost") else _KM if column == "max_km" else _COUNTED
    tidied = [[extra.sub("", folded(cell)).strip() if isinstance(cell, str) else cell] for cell in cells]
    found: list[float | None] = []
    for row, value in enumerate(amounts(replace(table, fields={field: "text"}, rows=tidied), field).tolist()):
        if column == "shift":
            value = minutes(cells[row]) / 60 if math.isnan(value) else value / (60 if unit in _MINUTES else 1)
        # An empty number of trips means 1, so a word for “no limit” must not pass for it.
        if column != "capacity" and folded(as_text(cells[row])) in (("", "-") if column == "trips" else _NO_LIMIT):
            found.append(None)
        elif least <= value <= _MOST and not (is_whole and value % 1):
            found.append(value)
        else:
            wanted = (
                tr("a length of time, such as 8.5 or 8:30") if column == "shift" else wanted_number(least, is_whole)
            )
            raise _unreadable(table, row, field, wanted)
    return found


def _depots(table: Table, field: str, depots: Mapping[str, int]) -> list[int | None]:
    names = [folded(as_text(cell)) for cell in table.column(field)]
    # Dividing needs no depot.
    for row in (row for row, name in enumerate(names) if depots and name not in depots and name not in _NO_LIMIT):
        raise _unreadable(table, row, field, tr("a depot's name or number: {names}", names=listed(list(depots), 12)))
    return [depots.get(name) for name in names]


def _no_capacity(table: Table) -> InputError:
    message = tr(
        "{file} has no column “capacity”, in the unit of the demand. Its columns are: {fields}.",
        file=table.label,
        fields=listed(list(table.fields)),
    )
    return InputError("missing_field", message, "vehicles")


def _twice(table: Table, one: str, other: str, column: str) -> InputError:
    message = tr(
        "In {file}, “{one}” and “{other}” both mean {column}. Remove or rename one.",
        file=table.label,
        one=one,
        other=other,
        column=column,
    )
    return InputError("bad_vehicle", message, "vehicles")


def _unreadable(table: Table, row: int, field: str, wanted: str) -> InputError:
    message = tr(
        "{place}: “{field}” is “{value}”. It must be {wanted}.",
        place=table.place(row),
        field=field,
        value=as_text(table.column(field)[row])[:60],
        wanted=wanted,
    )
    return InputError("bad_vehicle", message, "vehicles")


def _unused(table: Table, known: Mapping[str, object]) -> list[Finding]:
    others = [field for field in table.fields if field not in known and not is_a_remark(field)]
    if not (filled := [f"“{field}”" for field in others if not all(map(is_blank, table.column(field)))]):
        return []
    message = tr(
        "These columns of {file} were not used: {fields}. Those of a table of vehicles are: {known}.",
        file=table.label,
        fields=listed(filled, 8),
        known="name, driver, count, capacity, capacity_…, fixed_cost, km_cost, hour_cost, depot, shift, max_stops, "
        "max_km, trips, skills, start_time, end_time, days, start, preloaded, end, available",
    )
    return [Finding("unused_columns", message, "vehicles")]
