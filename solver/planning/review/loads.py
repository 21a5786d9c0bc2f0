"""How many vehicles a set of retailers fills."""

from __future__ import annotations

import numpy as np

from ...routing.shares import shares_of_the_load, vehicles_for, visits_a_day
from ...routing.units import UNLIMITED
from ..city.divided_city import DividedCity


class Loads:
    """The vehicles that retailers need by their load and their number, before any route is planned."""

    def __init__(self, divided: DividedCity) -> None:
        settings, demand = divided.settings, divided.city.demand
        self._shares: np.ndarray | None = None
        if settings.capacity is not None:
            self._shares = np.zeros(len(demand))
            fits = (demand <= settings.capacity) & (divided.division.region_of > 0)
            if fits.any():
                self._shares[fits] = shares_of_the_load(
                    demand[fits], settings.capacity, settings.max_stops or UNLIMITED
                )
                self._shares *= visits_a_day(divided.city, settings)

    def vehicles(self, retailers: np.ndarray) -> int | None:
        """None without a capacity."""
        return None if self._shares is None else vehicles_for(self._shares[retailers].sum())

    def saved(self, one: np.ndarray, other: np.ndarray) -> int | None:
        """How many fewer the two need together than apart."""
        if self._shares is None:
            return None
        loads = self._shares[one].sum(), self._shares[other].sum()
        return sum(map(vehicles_for, loads)) - vehicles_for(sum(loads))
