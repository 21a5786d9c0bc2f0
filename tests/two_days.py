"""Two days of one city, and how far the second day's plan has left the first's."""

from dataclasses import replace

import numpy as np
from barrier_routes.solver.model.inputs import REQUIREMENTS


def as_arguments(found, index_of=None):
    """A plan's routes, and the other arguments that say what they are. `index_of` renumbers, with -1 for the gone."""
    stops = {route.name: route.stops if index_of is None else index_of[route.stops] for route in found.routes}
    details = {
        f"{field}s": {route.name: getattr(route, field) for route in found.routes}
        for field in ("vehicle", "day", "trip", "depot")
    }
    return {name: each[each >= 0].tolist() for name, each in stops.items()}, details


def only(city, rows):
    names = ("retailers", "demand", "service_min", *REQUIREMENTS)
    columns = {name: getattr(city, name)[rows] for name in names if getattr(city, name) is not None}
    return replace(city, loads={name: column[rows] for name, column in city.loads.items()}, **columns)


def two_days(city, seed, share=0.05):
    """Today's city and tomorrow's; each of today's retailers' index tomorrow, or -1; and those that are unchanged.

    Of the `share` that changes, a third is new, a third is gone, and a third orders 30% more or less.
    """
    rng, count = np.random.default_rng(seed), len(city.demand)
    new, gone, other = np.array_split(rng.permutation(count)[: round(share * count)], 3)
    factor = np.ones(count)
    factor[other] = rng.choice([0.7, 1.3], len(other))
    loads = {name: column * factor for name, column in city.loads.items()}
    today, tomorrow = np.setdiff1d(np.arange(count), new), np.setdiff1d(np.arange(count), gone)
    index_of = np.where(np.isin(today, gone), -1, np.searchsorted(tomorrow, today))
    unchanged = np.flatnonzero(~np.isin(today, [*gone, *other]))
    return (
        only(city, today),
        only(replace(city, demand=city.demand * factor, loads=loads), tomorrow),
        index_of,
        unchanged,
    )


def places(found, *fields):
    """For each served retailer, these fields of its routes. A route without a vehicle is its own."""
    of = {}
    for route in found.routes:
        for stop in route.stops.tolist():
            of.setdefault(stop, set()).add(tuple(getattr(route, field) or route.name for field in fields))
    return of


def moved(before, after):
    """How many of the first plan's retailers are on another route or vehicle in the second, or on none."""
    old, new = places(before, "name", "vehicle"), places(after, "name", "vehicle")
    return sum(new.get(stop) != routes for stop, routes in old.items())


def share_staying(before, after, index_of, unchanged):
    """The share of the unchanged retailers that keep their vehicle."""
    old, new = places(before, "vehicle"), places(after, "vehicle")
    return np.mean([new.get(index_of[stop]) == old[stop] for stop in unchanged if stop in old])
