"""What limits the room in a plan, as plain data that a later plan can compare with its own."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from ..cache import digest
from .inputs import City
from .settings import Settings

Terms = Mapping[str, Any]
_OF_THE_SEARCH = ("effort", "time_limit", "seed", "no_numba")


def as_terms(settings: Mapping[str, Any], vehicles: Iterable[Mapping[str, Any]] | None, **marks: str | None) -> Terms:
    """The terms from settings by name, the vehicles' rows, and marks of other inputs. None stands for unknown."""
    found = {name: value for name, value in settings.items() if name not in _OF_THE_SEARCH}
    if vehicles is not None:
        # Empty cells are left out, so that a column which a later version adds changes nothing.
        rows = ({name: row[name] for name in sorted(row) if row[name] is not None} for row in vehicles)
        found["vehicles"] = sorted(rows, key=lambda row: str(row.get("name")))
    found |= {name: mark for name, mark in marks.items() if mark is not None}
    # They must equal those that were stored, where tuples have become lists.
    return dict(json.loads(json.dumps(found, default=str)))


def terms_of(city: City, settings: Settings) -> Terms:
    closed = digest(*(part for each in city.closed for part in (each.geometry.wkb, each.closed_to)))
    hours = mark_of_hours(city.retailers, city.windows)
    return as_terms(asdict(settings), map(asdict, city.vehicles), closed=closed, hours=hours)


def mark_of_hours(places: np.ndarray, windows: np.ndarray | None) -> str:
    """A mark of the delivery hours at each place, whatever the order of the rows and however orders are split."""
    if windows is None:
        return digest([])
    # Few hours differ, and to write each out takes long.
    texts = {hours: repr(hours) for hours in set(windows.tolist())}
    return digest(sorted(set(zip(map(texts.__getitem__, windows.tolist()), *places.T.tolist()))))


def differ(one: Terms, other: Terms) -> bool:
    """Whether two plans' terms differ in anything that is known of both."""
    return any(one[name] != other[name] for name in one.keys() & other.keys())
