"""How much of a vehicle each stop takes up."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..geometry.polyline import stations
from ..model.inputs import City
from ..model.results import Route
from ..model.settings import Settings
from .fleet import DEMAND
from .problem import Problem
from .units import FOREVER, PER_HOUR, PER_KM, UNLIMITED

# Days cannot be filled as exactly as loads: a stop's time depends on its neighbours.
_USABLE_SHIFT = 0.97
# Even a stop that weighs nothing needs a vehicle to come.
_LEAST_SHARE = 1e-7
_ROUNDING = 1e-9


def vehicles_for(shares: float) -> int:
    """The vehicles that this sum of shares needs."""
    return math.ceil(shares - _ROUNDING)


def whole_vehicles(shares: float) -> int:
    """The vehicles that this sum of shares fills to the brim."""
    return math.floor(shares + _ROUNDING)


def shares_of_the_load(demand: np.ndarray, capacity: float, most_stops: int) -> np.ndarray:
    """Each stop's share of a vehicle, by load or by the number of stops, whichever fills the vehicles first."""
    by_load = demand / capacity
    if demand[0] > 0 and (demand == demand[0]).all():
        by_load[:] = 1 / max(whole_vehicles(capacity / demand[0]), 1)
    return np.maximum(max(by_load, np.full(len(demand), 1 / most_stops), key=np.sum), _LEAST_SHARE)


def visits_a_day(city: City, settings: Settings) -> np.ndarray:
    """How often each retailer is served on the mean day of the cycle."""
    return (np.ones(len(city.demand)) if city.visits is None or not settings.days else city.visits) / (
        settings.days or 1
    )


def vehicle_shares(routes: Sequence[Route], problem: Problem) -> np.ndarray:
    """Each retailer's share of a vehicle, by the limit that these routes' stops fill first: load, stops, shift or km.

    It is 0 for a retailer on none of them.
    """
    stops = np.concatenate([route.stops for route in routes])
    vehicle = problem.fleet.largest
    measures = [shares_of_the_load(problem.bulk[stops, DEMAND], vehicle.most_demand, vehicle.most_stops)]
    if vehicle.longest < FOREVER:
        measures.append(np.concatenate([_shares_of_the_shift(route, problem) for route in routes]))
    if vehicle.most_driven < UNLIMITED:
        measures.append(np.concatenate([_shares_of_the_km(route, vehicle.most_driven / PER_KM) for route in routes]))
    shares = np.zeros(problem.size)
    shares[stops] = np.maximum(max(measures, key=np.sum), _LEAST_SHARE)
    return shares


def _shares_of_the_km(route: Route, most_km: float) -> np.ndarray:
    """The stops share the km that are left after driving out and back."""
    between = float(np.ptp(stations(route.path)[route.visits])) / 1000
    room = max(most_km - (route.km - between), _ROUNDING)
    return np.full(len(route.stops), min(between / room / _USABLE_SHIFT, 1.0) / len(route.stops))


def _shares_of_the_shift(route: Route, problem: Problem) -> np.ndarray:
    """The stops share the time that is left after driving out and back."""
    service = problem.service[route.stops] / PER_HOUR
    between = max(route.arrivals[-1] - route.arrivals[0] - service[:-1].sum(), 0.0)
    there_and_back = route.hours - between - service.sum()
    room = max(problem.fleet.largest.longest / PER_HOUR - there_and_back, _ROUNDING)
    shares = (service + between / len(service)) / room / _USABLE_SHIFT
    return shares / max(shares.sum(), 1.0)
