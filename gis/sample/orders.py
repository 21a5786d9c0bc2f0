"""What the synthetic retailers ask for in each kind of sample, and the vehicles that serve them."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

# For each kind of sample, the settings with which it is planned.
SETTINGS: dict[str, dict[str, Any]] = {
    "hours": {
        "window_field": "window",
        "service_field": "minutes",
        "needs_field": "needs",
        "priority_field": "priority",
    },
    "returns": {
        "window_field": "window",
        "service_field": "minutes",
        "pickup_field": "pickup",
        "weekday": "Sat",
        "split_orders": True,
    },
    "week": {"days": 5, "visits_field": "visits", "days_field": "days"},
}
DEPOT_HOURS = "06:00-19:00"
_WINDOWS = {"08:00-12:00; 14:00-18:00": 0.4, "09:00-18:00": 0.15, "07:00-11:00": 0.1, "13:00-17:00": 0.05, "": 0.3}
_ALLOWED_DAYS = {1: ("Mon", "Tue Thu", "Mon Wed Fri", "Mon-Thu", "Fri"), 2: ("Mon Thu", "Tue Fri", "Mon Wed Fri")}
_WEEKLY_HOURS = {
    "Mo-Fr 08:00-18:00; Sa 08:00-13:00": 0.4,
    "Mo-Fr 08:00-12:00, 14:00-18:00; Sa 09:00-12:00": 0.15,
    "Mo-Sa 07:00-17:00": 0.15,
    "": 0.3,
}
_RETAILERS_A_TRUCK = 800


class Records(NamedTuple):
    """Fields with their kinds, and rows."""

    fields: dict[str, str]
    rows: list[tuple]


def with_hours(demand: list[int], rng: np.random.Generator) -> tuple[Records, Records]:
    """The retailers' further fields, and three types of vehicle."""
    count, boxes = len(demand), np.array(demand)
    columns = (
        np.round(boxes * rng.uniform(0.25, 0.75, count)).clip(1).astype(int).tolist(),
        (3 + boxes // 25).tolist(),
        [text or None for text in rng.choice(list(_WINDOWS), count, p=list(_WINDOWS.values())).tolist()],
        ["cold" if lot < 0.12 else None for lot in rng.random(count)],
        rng.choice([1, 2, 3], count, p=(0.7, 0.2, 0.1)).tolist(),
    )
    fields = {"kg": "int", "minutes": "int", "window": "text", "needs": "text", "priority": "int"}
    of_vehicles = {"name": "text", "count": "int", "capacity": "int", "capacity_kg": "int", "fixed_cost": "real"}
    of_vehicles |= {"km_cost": "real", "hour_cost": "real", "shift": "real", "trips": "int", "skills": "text"}
    vehicles: list[tuple] = [
        ("Van", None, 2000, 1000, 80.0, 1.0, 12.0, 10.0, 2, None),
        ("Cold van", None, 1800, 900, 110.0, 1.3, 12.0, 10.0, 2, "cold"),
        ("Truck", math.ceil(count / _RETAILERS_A_TRUCK), 5000, 2600, 100.0, 1.5, 12.0, 11.0, 1, None),
    ]
    return Records(fields, list(zip(*columns))), Records(of_vehicles, vehicles)


def with_returns(demand: list[int], homes: np.ndarray, rng: np.random.Generator) -> tuple[Records, Records]:
    """The retailers' empties and hours by weekday; and vans, of which the first ones start at these `homes`."""
    count, boxes = len(demand), np.array(demand)
    columns = (
        (np.round(boxes * rng.uniform(0.3, 1.5, count)).clip(0, 400) * (rng.random(count) < 0.8)).astype(int).tolist(),
        (3 + boxes // 25).clip(0, 20).tolist(),
        [text or None for text in rng.choice(list(_WEEKLY_HOURS), count, p=list(_WEEKLY_HOURS.values())).tolist()],
    )
    of_vehicles = {"name": "text", "count": "int", "capacity": "int", "fixed_cost": "real", "trips": "int"}
    of_vehicles |= dict.fromkeys(("start_time", "end_time", "days", "start", "preloaded", "end"), "text")
    first, second, third = (f"{x:.0f},{y:.0f}" for x, y in homes)
    vehicles: list[tuple] = [
        ("Van from home", 1, 2000, 70.0, 2, "06:30", "15:00", "Mon-Sat", first, "yes", first),
        ("Late van", 1, 2000, 70.0, 2, "09:00", "18:00", "Tue-Sat", second, "no", second),
        ("Hired van", 1, 2000, 70.0, 1, "07:00", "14:00", None, third, "no", "last stop"),
        ("Van", None, 2000, 100.0, 2, "07:00", "17:00", "Mon-Sat", None, None, None),
        ("Truck", math.ceil(count / _RETAILERS_A_TRUCK), 5000, 130.0, 1, "06:00", None, "Mon-Fri", None, None, None),
    ]
    fields = {"pickup": "int", "minutes": "int", "window": "text"}
    return Records(fields, list(zip(*columns))), Records(of_vehicles, vehicles)


def for_a_week(count: int, capacity: int, rng: np.random.Generator) -> tuple[Records, Records]:
    """The retailers' visits in five days, of whom one in twenty allows only some days; and one type of vehicle."""
    daily, twice = round(0.02 * count), round(0.18 * count)
    visits = rng.permutation(np.repeat([5, 2, 1], [daily, twice, count - daily - twice])).tolist()
    rows = [
        (each, str(rng.choice(_ALLOWED_DAYS[each])) if each in _ALLOWED_DAYS and lot < 0.05 else None)
        for each, lot in zip(visits, rng.random(count))
    ]
    vehicles = Records({"name": "text", "capacity": "int"}, [("Van", capacity)])
    return Records({"visits": "int", "days": "text"}, rows), vehicles
