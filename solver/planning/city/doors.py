"""Finds each customer's orders, and puts them at one door."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import numpy as np

from ...findings import Finding, first_few
from ...geometry.polyline import norm
from ...language import tr
from ...model.inputs import City

# Orders farther apart than this are for two doors, whatever their customer is called.
_ONE_DOOR_M = 150.0


def at_one_door(city: City) -> tuple[City, list[Finding]]:
    """The city with each customer's orders at one place, and a warning if some lie too far apart for that."""
    if city.customers is None:
        return city, []
    places, apart = city.retailers.copy(), []
    for name, rows in orders_by_customer(city).items():
        left = rows[np.lexsort(places[rows].T)]
        while len(left):
            is_near = norm(places[left] - places[left[0]]) <= _ONE_DOOR_M
            places[left[is_near]], left = places[left[0]], left[~is_near]
        apart += [name] if np.ptp(places[rows], axis=0).any() else []
    message = tr(
        "These customers have orders at places far apart, which get a halt each: {names}.",
        names=first_few(sorted(apart)),
    )
    warnings = [Finding("customer_apart", message, "customer_field")] if apart else []
    return replace(city, retailers=places), warnings


def orders_by_customer(city: City) -> dict[str, np.ndarray]:
    """The rows of each customer that has several."""
    rows = defaultdict(list)
    for row, name in enumerate(() if city.customers is None else city.customers):
        rows[name].append(row)
    return {name: np.array(each) for name, each in rows.items() if name and len(each) > 1}
