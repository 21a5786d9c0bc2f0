"""Gives each part of a split order a row of its own in the retailers' table, with that part's amounts."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...solver.planning.city.parts import Parts
from .numbers import as_text
from .retailers import Retailers


def with_parts(retailers: Retailers, parts: Parts) -> Retailers:
    """The retailers with the parts of their city in the place of the orders that were split."""
    if not parts.number.any():
        return retailers
    count, table, city = len(retailers.ids), retailers.table, parts.city
    copied = retailers.planned[parts.order[len(retailers.planned) :]]
    source, planned = np.append(np.arange(count), copied), np.append(retailers.planned, count + np.arange(len(copied)))
    table, demand, numbers = table.only(source.tolist()), retailers.demand[source], retailers.parts[source]
    stops = np.flatnonzero(parts.number)
    demand[planned[stops]], numbers[planned[stops]] = city.demand[stops], parts.number[stops]

    fields, rows = dict(table.fields), [list(row) for row in table.rows]
    amounts = {retailers.demand_field: city.demand}
    amounts |= {field: city.loads.get(name, city.pickup) for name, field in retailers.requirements.fields.items()}
    for field, values in ((field, values) for field, values in amounts.items() if field):
        fields[field] = "real" if fields[field] == "int" and (values[stops] % 1).any() else fields[field]
        written = {"int": int, "real": float}.get(
            fields[field], lambda value: as_text(value).replace(".", table.decimal_mark or ".")
        )
        for row, value in zip(planned[stops].tolist(), values[stops].tolist()):
            rows[row][list(fields).index(field)] = written(value)

    earlier = retailers.earlier_stops
    return replace(
        retailers,
        table=replace(table, fields=fields, rows=rows),
        ids=[retailers.ids[row] for row in source.tolist()],
        xy=retailers.xy[source],
        metres=retailers.metres[source],
        demand=demand,
        planned=planned,
        parts=numbers,
        earlier_stops=earlier and earlier._replace(visits=[earlier.visits[row] for row in source.tolist()]),
    )
