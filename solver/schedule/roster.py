"""Gives each vehicle its name, its type and its driver."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence

from .fleet import PLENTY, Fleet, Van

# A van's name that starts with this is only for the search, which knows today's vans by their names.
UNNAMED = "\0"


class Roster:
    """The names of the fleet's vehicles: a row's own name if it is one vehicle, and else Van-1, Van-2 and so on."""

    def __init__(self, fleet: Fleet) -> None:
        self._fleet = fleet
        rows_named, last = Counter(row.name for row in fleet.rows), Counter[str]()
        self._numbers: dict[int, tuple[str, range]] = {}
        for index, row in sorted(enumerate(fleet.rows), key=lambda each: each[1].count is None):
            prefix = row.name or "V"
            prefix += f".{index + 1}" if last[prefix] >= PLENTY else ""
            count = PLENTY if row.count is None else row.count
            if not (count == 1 and row.name and rows_named[row.name] == 1):
                self._numbers[index] = prefix, range(last[prefix] + 1, last[prefix] + count + 1)
                last[prefix] += count

    def row_of(self, vehicle: str, type_name: str = "") -> int | None:
        """The row of the vehicle of this name, or else the first of this type."""
        prefix, _, number = vehicle.rpartition("-")
        for index, row in enumerate(self._fleet.rows):
            if index not in self._numbers and row.name == vehicle:
                return index
            own_prefix, numbers = self._numbers.get(index, ("", range(0)))
            if prefix == own_prefix and number.isdecimal() and int(number) in numbers:
                return index
        return next((index for index, row in enumerate(self._fleet.rows) if type_name and row.name == type_name), None)

    def call(self, vans: Sequence[Van]) -> list[tuple[str, int, bool]]:
        """Each van's name, its row, and whether it is one too many. A van keeps a name that it came with."""
        fleet, found = self._fleet, {}
        left = [PLENTY if row.count is None else row.count for row in fleet.rows]
        for index, van in enumerate(vans):
            row = self.row_of(van.name)
            if row is not None and fleet.pool_of_row[row] == fleet.kinds[van.kind].pool:
                found[index] = van.name, row, False
                left[row] -= 1
        taken = {van.name for index, van in enumerate(vans) if index in found or self.row_of(van.name) is None}
        for index, van in ((index, van) for index, van in enumerate(vans) if index not in found):
            rows = [row for row, pool in enumerate(fleet.pool_of_row) if pool == fleet.kinds[van.kind].pool]
            row = next((row for row in rows if left[row] > 0), rows[0])
            name = van.name
            if not name or name.startswith(UNNAMED) or name not in taken:
                name = next(name for name in self._names(row) if name not in taken)
            found[index] = name, row, left[row] <= 0
            left[row] -= 1
            taken.add(name)
        return [found[index] for index in range(len(vans))]

    def _names(self, row: int) -> Iterator[str]:
        name = self._fleet.rows[row].name or "V"
        prefix, numbers = self._numbers.get(row, ("", range(0)))
        yield from (f"{prefix}-{number}" for number in numbers) if row in self._numbers else [name]
        yield from (f"{name}+{number}" for number in itertools.count(1))
