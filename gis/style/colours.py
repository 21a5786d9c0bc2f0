"""Colours for regions and routes."""

from __future__ import annotations

import colorsys
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
from scipy.spatial import cKDTree

from ...solver.model.results import Route

_ROUTES = ("#1f6fc4", "#e8590c", "#2b9348", "#d6246e", "#7048c8", "#0c9aa8", "#9c5a1e", "#b89b00", "#c62828", "#44546a")
_GOLDEN_TURN = 0.381966
_NEIGHBOURS = 10
_NEAREST_CENTRES = 5


def region_colour(number: int) -> str:
    """A region's colour, by its number alone, so that it stays while others come and go."""
    channels = colorsys.hls_to_rgb((0.55 + _GOLDEN_TURN * number) % 1, (0.56, 0.68, 0.46)[number % 3], 0.62)
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)


def route_colours(routes: Sequence[Route], xy: np.ndarray, earlier: Mapping[str, str]) -> list[str]:
    """Each route's colour: the one that its neighbours have least of, or its earlier one if that is as good."""
    contacts = _contacts(routes, xy)
    colours = [""] * len(routes)
    for index in sorted(range(len(routes)), key=lambda k: (routes[k].name not in earlier, -len(contacts[k]))):
        clash: Counter[str] = Counter()
        for other, count in contacts[index].items():
            clash[colours[other]] += count
        options = [*_ROUTES[index % len(_ROUTES) :], *_ROUTES]
        colours[index] = min([earlier.get(routes[index].name, options[0]), *options], key=clash.__getitem__)
    return colours


def _contacts(routes: Sequence[Route], xy: np.ndarray) -> list[Counter[int]]:
    contacts: list[Counter[int]] = [Counter() for _ in routes]
    if len(routes) < 2:
        return contacts
    every = [route.stops[:: 1 + len(route.stops) // 60] for route in routes]
    owner = np.repeat(np.arange(len(routes)), [len(stops) for stops in every])
    centres = np.array([xy[route.stops].mean(axis=0) for route in routes])
    for points, owners, count in (
        (xy[np.concatenate(every)], owner, _NEIGHBOURS),
        (centres, np.arange(len(routes)), _NEAREST_CENTRES),
    ):
        near = owners[cKDTree(points).query(points, min(count + 1, len(points)))[1]]
        for pair, times in zip(
            *(each.tolist() for each in np.unique(owners[:, None] * len(routes) + near, return_counts=True))
        ):
            one, other = divmod(pair, len(routes))
            if one != other:
                contacts[one][other] += times
                contacts[other][one] += times
    return contacts
