"""Makes one halt of a customer's several orders, and a stop of each order again once the routes are made."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...findings import Finding, first_few
from ...geometry.polyline import norm
from ...language import tr
from ...model.clock_text import Windows
from ...model.inputs import City
from ...model.results import Route
from ...model.vehicle import Vehicle
from ...model.weekdays import days_in
from ...problem.draft import spread
from .divided_city import DividedCity

# Orders farther apart than this are for two doors, whatever their customer is called.
_ONE_DOOR_M = 150.0


def at_one_door(city: City) -> tuple[City, list[Finding]]:
    """The city with each customer's orders at one place, and a warning if some lie too far apart for that."""
    if city.customers is None:
        return city, []
    places, apart = city.retailers.copy(), []
    for name, rows in _orders_by_customer(city).items():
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


def bundled(divided: DividedCity, fixed: Mapping[str, Sequence[int]]) -> DividedCity:
    """The city in which the first order of each halt asks for all that the halt's orders do.

    Orders share a halt if they share a door and their days, have a time in common, and fit one vehicle. Orders on
    the `fixed` routes share one if they share those routes.
    """
    city, count = divided.city, len(divided.city.demand)
    if city.customers is None:
        return divided
    routes_of = defaultdict(list)
    for name, stops in fixed.items():
        for stop in (stop for stop in stops if 0 <= stop < count):
            routes_of[int(divided.order.to_sorted[stop])].append(name)
    leader_of = np.arange(count)
    for rows in _orders_by_customer(city).values():
        halts: dict[object, list[list[int]]] = defaultdict(list)
        for row in rows[np.argsort(-city.demand[rows], kind="stable")].tolist():
            week = _week_of(row, divided)
            mine = halts[(*city.retailers[row], *week, *routes_of[row])]
            halt = next((each for each in mine if _go_together([*each, row], divided, bool(routes_of[row]))), None)
            mine += [[row]] if halt is None else []
            leader_of[row] = row if halt is None else halt[0]
            (halt or []).append(row)
    return replace(divided, city=_with_sums(city, leader_of), leader_of=leader_of)


def parted(divided: DividedCity, halts: DividedCity, unserved: Collection[int]) -> DividedCity | None:
    """The city in which those orders stand alone that keep others from being served; None if there are none.

    They are the orders of an unserved halt, and those that ride along with a more important one.
    """
    city, leader_of = divided.city, halts.leader_of
    if leader_of is None or not unserved:
        return None
    is_alone = np.isin(divided.order.to_given, list(unserved))
    if city.priority is not None:
        is_alone |= city.priority < halts.city.priority[leader_of]
    is_alone &= np.bincount(leader_of)[leader_of] > 1
    return (
        replace(divided, city=replace(city, customers=np.where(is_alone, "", city.customers)))
        if is_alone.any()
        else None
    )


def with_every_order(routes: Sequence[Route], divided: DividedCity) -> list[Route]:
    """The routes with a stop for each order of each halt."""
    if divided.leader_of is None:
        return list(routes)
    counts, orders = np.bincount(divided.leader_of), np.argsort(divided.leader_of, kind="stable")
    firsts, found = np.cumsum(counts) - counts, []
    for route in routes:
        each = counts[route.stops]
        stops = np.concatenate([orders[first : first + size] for first, size in zip(firsts[route.stops], each)])
        is_first = np.isin(np.arange(len(stops)), np.cumsum(each) - each)
        by_stop = {name: np.repeat(getattr(route, name), each) for name in ("visits", "arrivals")}
        if route.leaves is not None:
            by_stop |= {name: np.repeat(getattr(route, name), each) * is_first for name in ("waits", "service")}
            by_stop["late"] = np.repeat(route.late, each)
        spread_km = spread(divided.city.retailers[stops]) / 1000
        cost = route.cost + divided.settings.spread_cost * (spread_km - route.spread_km)
        found.append(replace(route, stops=stops, spread_km=spread_km, cost=cost, **by_stop))
    return found


def _orders_by_customer(city: City) -> dict[str, np.ndarray]:
    rows = defaultdict(list)
    for row, name in enumerate(city.customers):
        rows[name].append(row)
    return {name: np.array(each) for name, each in rows.items() if name and len(each) > 1}


def _week_of(row: int, divided: DividedCity) -> tuple[object, ...]:
    """An order's visits and allowed days, however they are written. One that cannot be read is refused later."""
    city, cycle = divided.city, divided.settings.days
    if cycle is None:
        return ()
    try:
        return None if city.visits is None else city.visits[row], city.days is None or days_in(city.days[row], cycle)
    except (TypeError, ValueError):
        return (row,)


def _go_together(rows: list[int], divided: DividedCity, whatever_their_load: bool) -> bool:
    city = divided.city
    if city.windows is not None and _common(city.windows[rows]) is None:
        return False
    needs = set() if city.needs is None else {skill for each in city.needs[rows] for skill in each}
    return whatever_their_load or any(
        vehicle.count != 0
        and city.demand[rows].sum() <= vehicle.capacity * (1 + 1e-12)
        and all(city.loads[name][rows].sum() <= most for name, most in vehicle.capacities.items() if name in city.loads)
        and needs <= set(vehicle.skills)
        for vehicle in city.vehicles or [Vehicle(divided.settings.capacity or 1.0)]
    )


def _common(all_windows: Sequence[Windows]) -> Windows | None:
    """The times that are within all of them; None if there are none."""
    common: Windows = ()
    for windows in filter(None, all_windows):
        pairs = ((max(a, c), min(b, d)) for a, b in common or windows for c, d in windows)
        if not (common := tuple((opens, closes) for opens, closes in pairs if opens <= closes)):
            return None
    return common


def _with_sums(city: City, leader_of: np.ndarray) -> City:
    """Loads are added up. The time at the halt and the priority are the greatest of its orders'."""
    count = len(leader_of)
    sums: dict[str, Any] = {"demand": np.bincount(leader_of, city.demand, count)}
    sums["loads"] = {name: np.bincount(leader_of, values, count) for name, values in city.loads.items()}
    greatest = {
        name: getattr(city, name).copy() for name in ("service_min", "priority") if getattr(city, name) is not None
    }
    for column in greatest.values():
        np.maximum.at(column, leader_of, column.copy())
    windows, needs = (None if column is None else column.copy() for column in (city.windows, city.needs))
    for row, leader in enumerate(leader_of.tolist()):
        if row != leader and windows is not None:
            windows[leader] = _common([windows[leader], windows[row]])
        if row != leader and needs is not None:
            needs[leader] += needs[row]
    return replace(city, windows=windows, needs=needs, **sums, **greatest)
