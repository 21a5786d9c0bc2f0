"""The phases of both searches, each with a way to switch it off; and synthetic towns on which to try them."""

from unittest.mock import patch

import numpy as np
from barrier_routes.solver import City, Settings, plan
from barrier_routes.solver.search.general import phases
from barrier_routes.solver.search.general import solve as general
from barrier_routes.solver.search.plain import improve
from synthetic import scatter
from synthetic_days import as_input, lunch_day, weekly_town

_AN_UNSERVED_SHOP = 1000


def _nothing(*_):
    return None


def _all_at_once(search, trial):
    search.load([], idle=len(search.visits))
    search.fill_anywhere(search.absent())


def _as_they_come(search, tier):
    _all_at_once(search, None)


# By name: the module that calls the phase, its name there, and what stands in for it.
OFF = {
    "plain start": (improve, "best_start", lambda region, paper, _: paper),
    "plain shedding": (improve, "shed_vehicles", _nothing),
    "plain cooling": (improve, "cool", _nothing),
    "plain polish": (improve, "polished", lambda search, drafts, _: drafts),
    "growing": (general, "grow", _as_they_come),
    "compact start": (general, "regrow_compactly", _nothing),
    "territories": (general, "draw_territories", _all_at_once),
    "choosing depots": (general, "_move_to_best_depots", _nothing),
    "squeezing in": (phases, "squeeze_in", lambda search, _: False),
    "hiring": (general, "hire_for_the_rest", _nothing),
    "serving more": (general, "serve_more", _nothing),
    "handing over": (general, "hand_over_trips", _nothing),
    "starting again": (general, "_start_again_from_the_last_few", _nothing),
    "shedding": (general, "shed_vehicles", _nothing),
    "cooling": (general, "cool", _nothing),
    "cooling evenly": (general, "cool_evenly", _nothing),
    "bulk": (phases, "anneal_in_bulk", lambda search, *_: search.vehicles()),
}


def switched_off(phase):
    return patch.object(*OFF[phase])


def alike(seed, count, capacity, **settings):
    demand = np.random.default_rng(seed).integers(1, 20, count)
    city = City(scatter(count, 12_000, seed=seed), demand, (3000, 2000))
    return city, Settings(capacity=capacity, max_retailers=count, **settings)


def with_hours(seed, count, vans=(None, None), trips=1, region=None, **settings):
    """`region` is the most retailers in a region."""
    regions = {"max_area": 0, "max_retailers": region} if region else {}
    return as_input(lunch_day(seed, count, vans, trips), **regions, **settings)


def with_a_week(seed, count, depots=((9000, 3000),), **settings):
    day = weekly_town(seed, count)
    day.vehicles, day.depots = [{"capacity": 1000}], np.array(depots, dtype=float)
    return as_input(day, **settings)


def score(city, settings):
    """The plan's cost, and a large price for each shop that it leaves out."""
    found = plan(city, settings)
    assert not any(route.problems for route in found.routes)
    return found.total_cost + _AN_UNSERVED_SHOP * len(found.unserved)
