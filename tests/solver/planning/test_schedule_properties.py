"""Mixes of hours, fleets and weeks, against a checker that shares no code with the solver."""

import numpy as np
import pytest
from barrier_routes.solver import InputError, plan, price
from barrier_routes.solver.numba_loader import NUMBA
from barrier_routes.solver.search import budget
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from synthetic_days import as_input, random_day

SEEDS = st.integers(0, 10**6)
QUICKLY = {"no_numba": True, "effort": "quick"}
FEW = settings(max_examples=max(settings().max_examples // 2, 10))


@pytest.fixture(autouse=True, scope="module")
def short_searches():
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(budget.FEWEST_ITERATIONS, "quick", 200)
        yield


def planned(day, keep=None, **more):
    try:
        return plan(*as_input(day, **QUICKLY, **more), **keep or {})
    except InputError as error:
        assert error.code == "nobody_served"
        return None


def as_given(found):
    routes = sorted(found.routes, key=lambda route: route.trip)
    stops = {route.name: route.stops.tolist() for route in routes}
    return stops, {
        "vehicles": {route.name: route.vehicle for route in routes},
        "days": {route.name: route.day for route in routes},
    }


@FEW
@given(
    SEEDS,
    st.integers(1, 30),
    st.sampled_from([None, None, 1, 2, 5, 6, 7]),
    st.sampled_from([{}, {"max_area": 0, "max_retailers": 8}]),
    st.sampled_from([{}, {"cross_to_save": 5}, {"even": "stops"}, {"even": "time"}]),
)
def test_no_limit_is_broken_and_nobody_is_lost(seed, count, cycle, regions, more):
    day = random_day(seed, count, cycle)
    if found := planned(day, **regions, **more):
        day.check(found.routes, found.unserved, found.total_cost)
        assert not any(route.problems for route in found.routes)
        assert found.steps == 0 or "cross_to_save" in more

        # Priced as they stand, the routes cost what they were planned to.
        stops, duties = as_given(found)
        again = price(*as_input(day, **QUICKLY, **regions, **more), stops, **duties)
        assert not any(route.problems for route in again.routes)
        assert again.total_cost <= found.total_cost + 1e-6 and again.vehicles == found.vehicles


@FEW
@given(SEEDS, st.integers(1, 5))
def test_a_tiny_case_costs_what_brute_force_finds(seed, count):
    day = random_day(seed, count)
    shortfall, cost = day.brute_force()
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(budget.FEWEST_ITERATIONS, "quick", 12_000)
        found = planned(day)
    assert day.shortfall(found.unserved if found else range(count)) == shortfall
    assert (found.total_cost if found else 0) == approx(cost, abs=0.01)


@settings(max_examples=6)
@given(SEEDS, st.integers(5, 25), st.sampled_from([None, 5]))
def test_kept_routes_hold_all_limits_after_the_demand_has_changed(seed, count, cycle):
    day = random_day(seed, count, cycle)
    if first := planned(day):
        stops, duties = as_given(first)
        day.demand = day.demand + np.random.default_rng(seed).integers(0, 3, count)
        if found := planned(day, {"keep": stops, **duties}):
            day.check(found.routes, found.unserved, found.total_cost)


def test_numba_changes_nothing():
    for day in (random_day(4, 25), random_day(4, 25, 5)):
        plain, fast = (plan(*as_input(day, effort="quick", no_numba=each)) for each in (True, False))
        assert as_given(plain) == as_given(fast)
    assert NUMBA.status() in ("fast", "missing"), NUMBA.failure
