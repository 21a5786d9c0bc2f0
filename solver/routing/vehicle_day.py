"""The record of one vehicle's work on one day, which searches return and the evaluation judges."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

ANY_ROW = -1
_STAND_INS = itertools.count(-1, -1)


class VehicleId(NamedTuple):
    """One vehicle: its row of the fleet, and its number in that row, from 1. The `label` is what people call it.

    A search does not say which of several like vehicles it means. Its ids stand in until the roster chooses.
    """

    row: int
    number: int
    label: str

    @classmethod
    def stand_in(cls, row: int = ANY_ROW, label: str = "") -> VehicleId:
        """An id that is equal to no other. The vehicle that is chosen for it has this `row` and `label`, if given."""
        return cls(row, next(_STAND_INS), label)

    @property
    def is_chosen(self) -> bool:
        return self.number > 0


class Trip(NamedTuple):
    """The retailers of one route in order, and the route's name if it has one yet."""

    stops: np.ndarray
    name: str = ""


class VehicleDay(NamedTuple):
    """One vehicle's trips on one day of the cycle, from 0. `type` indexes the fleet's types, and so gives the depot."""

    vehicle: VehicleId
    day: int
    type: int
    trips: tuple[Trip, ...]

    @classmethod
    def of_one_trip(cls, vehicle_type: int, stops: np.ndarray, name: str = "", day: int = 0) -> VehicleDay:
        """The day of any vehicle of this type that drives only this route."""
        return cls(VehicleId.stand_in(), day, vehicle_type, (Trip(stops, name),))

    def renumbered(self, number_of: np.ndarray) -> VehicleDay:
        return self._replace(trips=tuple(Trip(number_of[trip.stops], trip.name) for trip in self.trips))


# All the days of one vehicle.
Cycle = Sequence[VehicleDay]


def cycles_of(days: Iterable[VehicleDay]) -> list[Cycle]:
    """The days by vehicle, in the order in which the vehicles first appear."""
    found: dict[VehicleId, list[VehicleDay]] = {}
    for day in days:
        found.setdefault(day.vehicle, []).append(day)
    return list(found.values())


def days_of(cycles: Iterable[Cycle]) -> list[VehicleDay]:
    return [day for cycle in cycles for day in cycle]


def stops_of(days: Iterable[VehicleDay]) -> np.ndarray:
    """The days' retailers, each as often as it is visited."""
    return np.concatenate([np.empty(0, dtype=np.int64), *(trip.stops for day in days for trip in day.trips)])


def keeping(days: Iterable[VehicleDay], is_kept: np.ndarray) -> list[VehicleDay]:
    """The days with only these retailers, and without the trips and days that this leaves empty."""
    found = []
    for day in days:
        shortened = (Trip(trip.stops[is_kept[trip.stops]], trip.name) for trip in day.trips)
        if trips := tuple(trip for trip in shortened if len(trip.stops)):
            found.append(day._replace(trips=trips))
    return found
