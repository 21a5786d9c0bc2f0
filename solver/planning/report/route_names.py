"""Gives routes their names."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...model.given_route import GivenRoute
from ...model.results import Route


def inherit_names(routes: Sequence[Route], today: Sequence[GivenRoute]) -> list[Route]:
    """The routes with today's names, each of which goes to the route that has most of its stops.

    A name whose day is known stays on that day.
    """
    has_days = any(route.day for route in routes)
    was = {(stop, route.day * has_days): route.name for route in today for stop in route.stops}
    visits = (
        (k, (stop, day)) for k, route in enumerate(routes) for stop in route.stops.tolist() for day in {0, route.day}
    )
    shared = Counter((k, was[visit]) for k, visit in visits if visit in was)
    names: dict[int, str] = {}
    taken = set()
    for index, name in sorted(shared, key=lambda pair: (-shared[pair], routes[pair[0]].name != pair[1], pair)):
        if index not in names and name not in taken:
            names[index] = name
            taken.add(name)
    return [replace(route, name=names.get(index, "")) for index, route in enumerate(routes)]


def number_the_rest(routes: Sequence[Route], reserved: set[str], xy: np.ndarray) -> list[Route]:
    """The routes with every one named. New ones are numbered from north to south within their region."""
    taken = reserved | {route.name for route in routes}
    numbers: Counter[int] = Counter()
    named = []
    for route in sorted(routes, key=lambda each: (each.region, each.day, -xy[each.stops, 1].mean())):
        while not route.name:
            numbers[route.region] += 1
            name = f"{route.region:02d}-{numbers[route.region]:02d}"
            route = route if name in taken else replace(route, name=name)
        named.append(route)
    return named
