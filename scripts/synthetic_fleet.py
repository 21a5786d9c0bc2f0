"""Synthetic orders with opening hours and visits, and a fleet for them, for the manual's pictures and a test."""

import csv

import numpy as np

DEPOT = "117.02, 36.665"
SETTINGS = {
    "depot_hours": "07:00-18:00",
    "break_min": 30,
    "break_hours": "11:30-13:00",
    "reload_min": 25,
    "service_min": 12,
}
_WINDOWS = ("", "08:00-12:00; 14:00-17:00", "07:00-09:30", "", "10:00-12:00", "14:00-16:30")
_NAMES = ("Corner Shop", "Park Grocer", "Station Kiosk", "Bridge Deli", "Market Store", "Hill Shop", "Lake Grocer")


def write_fleet_day(folder, count):
    """Writes orders.csv and vehicles.csv. The vehicles are sized so that about five are needed in one day."""
    generator = np.random.default_rng(5)
    places = (117.02, 36.665) + generator.normal(size=(count, 2)) * (0.045, 0.035)
    orders = [("id", "name", "lon", "lat", "demand", "kg", "open", "needs", "visits")]
    for k, boxes in enumerate(generator.integers(5, 16, count).tolist()):
        wishes = _WINDOWS[k % 6], "cold" * (k % 9 == 0), 1 + (k % 5 == 0)
        orders.append((f"C{k + 1:03d}", _NAMES[k % 7], *places[k].round(6), boxes, 12 * boxes, *wishes))
    size = max(count, 16)
    vehicles = [
        ("name", "count", "capacity", "capacity_kg", "fixed_cost", "hour_cost", "trips", "skills"),
        ("Van", "", size, 12 * size, 150, 20, 2, ""),
        ("Chiller", 1, 2 * size, 24 * size, 220, 20, 1, "cold"),
    ]
    for name, rows in (("orders.csv", orders), ("vehicles.csv", vehicles)):
        with (folder / name).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
