"""Finds the retailers that no route can serve, each with its reason."""

from __future__ import annotations

from collections import Counter

import numpy as np

from ..findings import Finding, InputError
from ..language import tr
from ..problem.data import ProblemData
from ..problem.units import PER_HOUR


def find_unserved(data: ProblemData, region_of: np.ndarray) -> dict[int, Finding]:
    """The reason for each retailer that even a route of its own could not serve."""
    unserved = out_of_bounds(data, region_of)
    unserved |= _too_heavy(data)
    unserved |= _beyond_the_shift(data, np.setdiff1d(np.arange(len(region_of)), list(unserved)))
    return unserved


def out_of_bounds(data: ProblemData, region_of: np.ndarray) -> dict[int, Finding]:
    """The reason for each retailer that no way leads to, or that lies outside the study area."""
    outside = Finding("outside_area", tr("It lies outside the study area."))
    return {**data.travel.unreachable, **dict.fromkeys(np.flatnonzero(region_of == 0).tolist(), outside)}


def nobody_served(unserved: dict[int, Finding]) -> InputError:
    """The refusal of a plan without a route, which gives the commonest reason."""
    reason = Counter(finding.message for finding in unserved.values()).most_common(1)[0][0]
    return InputError("nobody_served", tr("No retailer can be served. {reason}", reason=reason), "retailers")


def _too_heavy(data: ProblemData) -> dict[int, Finding]:
    found = {}
    for stop in np.flatnonzero(data.demand > data.vehicle.capacity).tolist():
        message = tr(
            "Its demand of {demand:g} is above the capacity of {capacity:g}.",
            demand=data.given_demand[stop],
            capacity=data.settings.capacity,
        )
        found[stop] = Finding("over_capacity", message)
    return found


def _beyond_the_shift(data: ProblemData, stops: np.ndarray) -> dict[int, Finding]:
    if data.settings.shift is None:
        return {}
    found = {}
    hours = data.travel.round_trip_hours(stops) + data.service[stops] / PER_HOUR
    for index in np.flatnonzero(hours > data.settings.shift + 1e-9):
        message = tr("No shift can reach it: there and back takes {hours:.2f} h.", hours=hours[index])
        found[int(stops[index])] = Finding("beyond_shift", message)
    return found
