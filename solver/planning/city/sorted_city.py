"""Puts the retailers in an order of our own, so that the order of the input's rows changes nothing."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...cache import StageCache, digest
from ...model.inputs import REQUIREMENTS, City


@dataclass(frozen=True, eq=False)
class RetailerOrder:
    """The two numberings of the retailers: the caller's, and ours, which is by position.

    `to_given[k]` is the caller's index of our retailer k, and `to_sorted` is the inverse.
    """

    to_given: np.ndarray
    to_sorted: np.ndarray


def sort_city(city: City, cache: StageCache) -> tuple[City, RetailerOrder]:
    """The city with its retailers sorted. Every array by retailer must be reordered here."""
    service = np.zeros(len(city.demand)) if city.service_min is None else city.service_min
    columns = (service, city.demand, city.retailers[:, 1], city.retailers[:, 0])
    to_given = cache.get("order", digest(*columns), lambda: np.lexsort(columns))
    sorted_city = replace(
        city,
        retailers=city.retailers[to_given],
        demand=city.demand[to_given],
        service_min=None if city.service_min is None else service[to_given],
        loads={name: column[to_given] for name, column in city.loads.items()},
        **{name: getattr(city, name)[to_given] for name in REQUIREMENTS if getattr(city, name) is not None},
    )
    return sorted_city, RetailerOrder(to_given, np.argsort(to_given))
