"""Settings and readings for the small days whose arithmetic is done by hand."""

from barrier_routes.solver import Settings
from barrier_routes.solver.model.clock_text import clock_text


def quick(**more):
    return Settings(**{"capacity": 10, "no_numba": True, "effort": "quick", "spread_cost": 0, **more})


def times(route):
    return [clock_text(each + 1e-6) for each in (route.leaves, *(route.leaves + route.arrivals), route.returns)]


def reasons(found):
    return {stop: reason.code for stop, reason in found.unserved.items()}
