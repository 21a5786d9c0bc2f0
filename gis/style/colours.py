"""Colours for regions and routes."""

from __future__ import annotations

import colorsys
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
from scipy.spatial import cKDTree

from ...solver.model.results import Route

_ROUTES = ("#1f6fc4", "#e8590c", "#2b9348", "#d6246e", "#7048c8", "#0c9aa8", "#9c5a1e", "#b89b00", "#c62828", "#44546a")
# For each day, from Monday on: a slight turn of the hue, and the lightness.
_SHADES = ((0, 0.26), (-0.012, 0.37), (0, 0.48), (0.012, 0.59), (0, 0.7), (-0.03, 0.53), (0.03, 0.31))
# The days whose shades a vehicle's second and later trips have: dark and light by turns.
_LATER_TRIPS = (1, 4, 7, 5)
# A light shade of a purer colour would vanish on white.
_BRIGHTEST = 0.68
_GOLDEN_TURN = 0.381966
_NEIGHBOURS = 10
_NEAREST_CENTRES = 5


def region_colour(number: int) -> str:
    """A region's colour, by its number alone, so that it stays while others come and go."""
    return _as_text(colorsys.hls_to_rgb((0.55 + _GOLDEN_TURN * number) % 1, (0.56, 0.68, 0.46)[number % 3], 0.62))


def route_colours(routes: Sequence[Route], xy: np.ndarray, earlier: Mapping[str, str]) -> list[str]:
    """Each route's colour: its earlier one, or else a shade of its vehicle's, which its neighbours have least of.

    In a week each day has a shade, and in a single day each trip.
    """
    vehicles: dict[str, list[Route]] = {}
    for route in routes:
        vehicles.setdefault(route.vehicle or route.name, []).append(route)
    unshaded = {day_shade(colour, day): colour for colour in _ROUTES for day in range(1, len(_SHADES) + 1)}
    unshaded |= {colour: colour for colour in _ROUTES}
    before = [
        next(filter(None, (unshaded.get(earlier.get(each.name, "")) for each in mine)), None)
        for mine in vehicles.values()
    ]
    patches = [np.concatenate([route.stops for route in mine]) for mine in vehicles.values()]
    colours = dict(zip(vehicles, _unlike_neighbours(patches, before, xy)))
    return [
        day_shade(colour, route.day) if route.day else earlier.get(route.name) or _trip_shade(colour, route.trip)
        for route in routes
        for colour in [colours[route.vehicle or route.name]]
    ]


def _trip_shade(colour: str, trip: int) -> str:
    return day_shade(colour, _LATER_TRIPS[(trip - 2) % len(_LATER_TRIPS)]) if trip > 1 else colour


def day_shade(colour: str, day: int) -> str:
    """A vehicle's colour on a day of the cycle."""
    hue, _, saturation = colorsys.rgb_to_hls(*(int(colour[k : k + 2], 16) / 255 for k in (1, 3, 5)))
    turn, lightness = _SHADES[(day - 1) % len(_SHADES)]
    return _as_text(colorsys.hls_to_rgb((hue + turn) % 1, lightness, min(saturation, _BRIGHTEST)))


def _as_text(channels: Sequence[float]) -> str:
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)


def _unlike_neighbours(groups: Sequence[np.ndarray], earlier: Sequence[str | None], xy: np.ndarray) -> list[str]:
    contacts = _contacts(groups, xy)
    colours = [""] * len(groups)
    for index in sorted(range(len(groups)), key=lambda k: (earlier[k] is None, -len(contacts[k]))):
        clash: Counter[str] = Counter()
        for other, count in contacts[index].items():
            clash[colours[other]] += count
        options = [*_ROUTES[index % len(_ROUTES) :], *_ROUTES]
        colours[index] = earlier[index] or min(options, key=clash.__getitem__)
    return colours


def _contacts(groups: Sequence[np.ndarray], xy: np.ndarray) -> list[Counter[int]]:
    contacts: list[Counter[int]] = [Counter() for _ in groups]
    if len(groups) < 2:
        return contacts
    every = [stops[:: 1 + len(stops) // 60] for stops in groups]
    owner = np.repeat(np.arange(len(groups)), [len(stops) for stops in every])
    centres = np.array([xy[stops].mean(axis=0) for stops in groups])
    for points, owners, count in (
        (xy[np.concatenate(every)], owner, _NEIGHBOURS),
        (centres, np.arange(len(groups)), _NEAREST_CENTRES),
    ):
        near = owners[cKDTree(points).query(points, min(count + 1, len(points)))[1]]
        for pair, times in zip(
            *(each.tolist() for each in np.unique(owners[:, None] * len(groups) + near, return_counts=True))
        ):
            one, other = divmod(pair, len(groups))
            if one != other:
                contacts[one][other] += times
                contacts[other][one] += times
    return contacts
