"""Turns a table into retailers, setting aside each row that cannot be planned, with its reason."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...solver.findings import Finding, InputError
from ...solver.language import tr
from ..crs.local_plane import LocalPlane, metres_a_unit
from ..crs.projection import is_on_earth
from .locating import in_degrees, metres_apart, spots, typical, unshifted
from .numbers import as_text, decimal_mark, is_ambiguous, number
from .options import ReadOptions
from .table import Table, is_blank, listed

_STRAY_M = 150_000.0
_STRAY_RADII = 5


@dataclass(frozen=True, eq=False)
class Retailers:
    """The retailers' table with what was read from each row.

    By row of the table: `ids`, `xy` in its CRS, `metres` on the ground, `demand`, and `minutes` at the stop.

    `planned` are the rows that the solver gets, in its order; `refused` has the reason for each other.
    """

    table: Table
    plane: LocalPlane
    id_field: str | None
    demand_field: str | None
    ids: list[Any]
    xy: np.ndarray
    metres: np.ndarray
    demand: np.ndarray
    minutes: np.ndarray | None
    planned: np.ndarray
    refused: dict[int, Finding]
    warnings: tuple[Finding, ...]

    @cached_property
    def keys(self) -> list[str]:
        """For each planned retailer, a name that is its alone and outlasts the layer's feature ids and order."""
        seen: Counter[str] = Counter()
        found = []
        for row, (x, y) in zip(self.planned.tolist(), self.xy[self.planned].tolist()):
            name = as_text(self.ids[row]) if self.id_field else f"{x:.7f} {y:.7f}"
            seen[name] += 1
            found.append(f"{name}#{seen[name]}")
        return found

    def routes_in(self, field: str, setting: str, order_field: str | None = None) -> dict[str, list[int]]:
        """The planned retailers on each route that a field names."""
        table, rows = self.table, self.planned.tolist()
        names = [as_text(value) for value in table.column(table.chosen(field, setting))]
        listed_rows = [index for index, row in enumerate(rows) if names[row]]
        if order_field is not None:
            column = table.chosen(order_field, "seq_field")
            places = amounts(table, column)
            for row in (rows[index] for index in listed_rows if np.isnan(places[rows[index]])):
                raise unreadable_number(table, row, column, "seq_field")
            listed_rows.sort(key=lambda index: places[rows[index]])
        routes: dict[str, list[int]] = {}
        for index in listed_rows:
            routes.setdefault(names[rows[index]], []).append(index)
        if not routes:
            message = tr("The field “{name}” of {file} is empty in every row.", name=field, file=table.label)
            raise InputError("empty_field", message, setting)
        return dict(sorted(routes.items()))


def read_retailers(table: Table, options: ReadOptions, depots: np.ndarray) -> Retailers:
    """The table's retailers. `depots` are in degrees: a retailer near one is no stray, however far from the rest."""
    if not table.rows:
        message = tr("{file} has no retailers. Check its filter and selection, or choose another.", file=table.label)
        raise InputError("empty_layer", message, "retailers")
    id_field = table.chosen(options.id_field, "id_field", "id")
    demand_field = table.chosen(options.demand_field, "demand_field", "demand")
    ids = _ids(table, id_field)
    xy = unshifted(spots(table), table.crs, options.datum)
    plane, refused = _on_a_plane(table, xy, depots)
    metres = np.round(plane.inward(table.crs).points(xy), 3)
    demand = np.ones(len(ids)) if demand_field is None else amounts(table, demand_field)
    refused = {**_bad_amounts(table, demand_field, demand, "bad_demand"), **refused}
    minutes = None
    if service_field := table.chosen(options.service_field, "service_field"):
        minutes = amounts(table, service_field)
        given = [not is_blank(value) for value in table.column(service_field)]
        refused = {**_bad_amounts(table, service_field, np.where(given, minutes, 0), "bad_service"), **refused}
    planned = sorted((row for row in range(len(ids)) if row not in refused), key=lambda row: as_text(ids[row]))
    if not planned:
        row = min(refused)
        message = tr("No retailer can be served. {reason}", reason=f"{table.place(row)}: {refused[row].message}")
        raise InputError("nobody_served", message, "retailers")
    warnings = tuple(_id_warnings(table, ids))
    return Retailers(
        table, plane, id_field, demand_field, ids, xy, metres, demand, minutes, np.array(planned), refused, warnings
    )


def amounts(table: Table, field: str | None) -> np.ndarray:
    """A column's numbers; NaN where a cell is empty or unreadable."""
    cells = table.column(field)
    mark = decimal_mark(cells) or table.decimal_mark
    for row in () if mark else (row for row, cell in enumerate(cells) if is_ambiguous(cell)):
        message = tr(
            "{place}: “{value}” in “{field}” could have a decimal comma or a thousands separator. "
            "Save the numbers without thousands separators and with a decimal point.",
            place=table.place(row),
            value=cells[row],
            field=field,
        )
        raise InputError("ambiguous_number", message, table.subject)
    return np.array([number(cell, mark) for cell in cells], dtype=float)


def unreadable_number(table: Table, row: int, field: str | None, subject: str) -> InputError:
    message = tr(
        "{place}: “{field}” is “{value}”. It must be a number, 0 or more.",
        place=table.place(row),
        field=field,
        value=as_text(table.column(field)[row]),
    )
    return InputError("bad_number", message, subject)


def _ids(table: Table, field: str | None) -> list[Any]:
    if field is None:
        return list(table.numbers) if table.geometries is not None else list(range(1, len(table.rows) + 1))
    return table.column(field) if table.fields[field] == "int" else [as_text(value) for value in table.column(field)]


def _id_warnings(table: Table, ids: list[Any]) -> list[Finding]:
    found = []
    counts = Counter(map(as_text, ids))
    if repeated := sorted(name or "“”" for name, count in counts.items() if count > 1):
        message = tr("{file} repeats these ids: {ids}. Each row is planned.", file=table.label, ids=listed(repeated, 5))
        found.append(Finding("repeated_ids", message, "id_field"))
    if rounded := sorted(name for name in counts if "E+" in name.upper() and not np.isnan(number(name))):
        message = tr(
            "{file} has ids that a spreadsheet has rounded: {ids}. Export them again, as text.",
            file=table.label,
            ids=listed(rounded, 3),
        )
        found.append(Finding("rounded_ids", message, "id_field"))
    return found


def _bad_amounts(table: Table, field: str | None, values: np.ndarray, code: str) -> dict[int, Finding]:
    cells, found = table.column(field), {}
    for row in np.flatnonzero(~(values >= 0)).tolist():
        if is_blank(cells[row]):
            message = tr("Its “{field}” is empty.", field=field)
        elif values[row] < 0:
            message = tr("Its “{field}” is negative: {value}.", field=field, value=as_text(cells[row]))
        else:
            message = tr("Its “{field}” is not a number: {value}.", field=field, value=as_text(cells[row])[:40])
        found[row] = Finding(code, message)
    return found


def _on_a_plane(table: Table, xy: np.ndarray, depots: np.ndarray) -> tuple[LocalPlane, dict[int, Finding]]:
    """The plane round the retailers, and the rows that have no place on it."""
    refused = {}
    for row in np.flatnonzero(np.isnan(xy).any(axis=1)).tolist():
        message = tr("It has no coordinates.")
        if table.unplaced.get(row):
            message = tr("Its coordinates cannot be read: {value}.", value=table.unplaced[row])
        refused[row] = Finding("no_coordinates", message)
    if len(refused) == len(xy):
        return LocalPlane(table.crs, ""), refused
    if is_on_earth(table.crs):
        degrees = in_degrees(xy, table.crs)
        centre = typical(degrees)
        plane, away = LocalPlane.around(table.crs, *np.nan_to_num(centre)), metres_apart(degrees, centre)
        turned = metres_apart(in_degrees(xy[:, ::-1], table.crs), centre)
        by_a_depot = np.any([metres_apart(degrees, depot) < _STRAY_M for depot in depots], axis=0) & (away < 2e6)
    else:
        plane, by_a_depot = LocalPlane(table.crs, ""), np.False_
        away, turned = (np.hypot(*(each - typical(xy)).T) * metres_a_unit(table.crs) for each in (xy, xy[:, ::-1]))
    usual = np.sort(away[np.isfinite(away) & xy.any(axis=1)])
    reach = min(max(_STRAY_M, _STRAY_RADII * usual[(len(usual) - 1) // 2] if len(usual) else 0), 2e6)
    for row in np.flatnonzero(~(away <= reach) & ~by_a_depot).tolist():
        if turned[row] <= reach:
            finding = Finding("swapped", tr("Its coordinates look swapped."))
        elif not xy[row].any():
            finding = Finding("stray", tr("It lies at 0, 0, far from the other retailers."))
        elif np.isnan(away[row]):
            finding = Finding("stray", tr("Its coordinates are no place on earth."))
        else:
            finding = Finding("stray", tr("It lies {km:,.0f} km from the other retailers.", km=away[row] / 1000))
        refused.setdefault(row, finding)
    return plane, refused
