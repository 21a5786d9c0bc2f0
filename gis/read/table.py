"""A layer or a spreadsheet, read into memory."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...solver.findings import Finding, InputError
from ...solver.language import tr


def folded(text: object) -> str:
    """Text without regard to case, width or stray spaces."""
    return unicodedata.normalize("NFKC", str(text)).strip().casefold()


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


@dataclass(frozen=True, eq=False)
class Table:
    """One input layer or spreadsheet, read into memory.

    `label` names it in messages and `subject` is the input that it was given as.

    A layer has `geometries` (QgsGeometry) and its `numbers` are feature ids. A spreadsheet has `xy`, NaN where
    `unplaced` says why, and its `numbers` are those of its rows. `crs` is WKT, or empty where none is known.
    """

    label: str
    subject: str
    crs: str
    fields: dict[str, str]
    rows: Sequence[Sequence[Any]]
    numbers: Sequence[int]
    geometries: Sequence[Any] | None = None
    xy: np.ndarray | None = None
    unplaced: dict[int, str] = field(default_factory=dict)
    decimal_mark: str = ""
    warnings: tuple[Finding, ...] = ()

    def find(self, *usual: str) -> str | None:
        """The first of these names that is a field's, in any letter case."""
        for name in usual:
            for match in (str, folded):
                for candidate in self.fields:
                    if match(candidate) == match(name):
                        return candidate
        return None

    def chosen(self, name: str | None, setting: str, *usual: str) -> str | None:
        """The field that the user named, which must exist; or else one with a usual name."""
        if name is None:
            return self.find(*usual)
        if (found := self.find(name)) is None:
            raise missing_field(self.label, name, list(self.fields), setting)
        return found

    def column(self, name: str | None) -> list[Any]:
        if name is None:
            return [None] * len(self.rows)
        index = list(self.fields).index(name)
        return [row[index] for row in self.rows]

    def place(self, index: int) -> str:
        if self.geometries is None:
            return tr("{file}, row {number}", file=self.label, number=self.numbers[index])
        return tr("{file}, feature {number}", file=self.label, number=self.numbers[index])


def missing_field(label: str, name: str, fields: Sequence[str], setting: str) -> InputError:
    message = tr(
        "{file} has no field “{name}”. Its fields are: {fields}.", file=label, name=name, fields=listed(fields)
    )
    return InputError("missing_field", message, setting)


def listed(names: Sequence[object], most: int = 40) -> str:
    return ", ".join(str(name)[:60] for name in names[:most]) + (", …" if len(names) > most else "") or "–"


def distinct_names(names: Sequence[str], taken: Sequence[str] = (), most_bytes: int = 1000) -> list[str]:
    """The names, numbered where they clash in any letter case, and shortened without splitting a character."""
    used = {name.casefold() for name in taken}
    found = []
    for name in names:
        number, suffix = 1, ""
        while (
            short := name.encode()[: most_bytes - len(suffix)].decode(errors="ignore").rstrip() + suffix
        ).casefold() in used:
            number += 1
            suffix = f"_{number}"
        used.add(short.casefold())
        found.append(short)
    return found
