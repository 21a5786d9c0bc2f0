"""Gives routes their names."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..model.results import Route
from ..problem.draft import DraftRoute


def inherit_names(
    routes: Sequence[Route], today: Sequence[DraftRoute], days: Mapping[str, int] | None = None
) -> list[Route]:
    """The routes with today's names, each of which goes to the route that has most of its stops.

    A name whose day is among `days` stays on that day.
    """
    was = {(stop, (days or {}).get(draft.name, 0)): draft.name for draft in today for stop in draft.stops.tolist()}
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
