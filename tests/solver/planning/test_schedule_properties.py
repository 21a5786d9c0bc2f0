"""Mixes of hours, fleets and weeks, against a checker that shares no code with the solver."""

import numpy as np
import pytest
from barrier_routes.solver import InputError, plan, price
from barrier_routes.solver.numba_loader import NUMBA
from barrier_routes.solver.search import budget
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from synthetic_days import any_day, as_input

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
    day = any_day(seed, count, cycle)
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
    day = any_day(seed, count)
    shortfall, cost = day.brute_force()
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(budget.FEWEST_ITERATIONS, "quick", 12_000)
        found = planned(day)
    assert day.shortfall(found.unserved if found else range(count)) == shortfall
    assert (found.total_cost if found else 0) == approx(cost, abs=0.01)


@settings(max_examples=6)
@given(SEEDS, st.integers(5, 25), st.sampled_from([None, 5]))
def test_kept_routes_hold_all_limits_after_the_demand_has_changed(seed, count, cycle):
    day = any_day(seed, count, cycle)
    if first := planned(day):
        stops, duties = as_given(first)
        day.demand = day.demand + np.random.default_rng(seed).integers(0, 3, count)
        if found := planned(day, {"keep": stops, **duties}):
            day.check(found.routes, found.unserved, found.total_cost)


def test_numba_changes_nothing():
    for day in (any_day(4, 25), any_day(4, 25, 5), any_day(5, 25), any_day(7, 25, 5)):
        plain, fast = (plan(*as_input(day, effort="quick", no_numba=each)) for each in (True, False))
        assert as_given(plain) == as_given(fast)
    assert NUMBA.status() in ("fast", "missing"), NUMBA.failure


@FEW
@given(SEEDS, st.integers(1, 15), st.sampled_from([None, None, 3]))
def test_grace_loses_nobody_and_makes_late_only_those_whom_it_adds(seed, count, cycle):
    day = any_day(seed, count, cycle)
    strict, day.grace = planned(day), 45
    if strict and (found := planned(day)):
        day.check(found.routes, found.unserved, found.total_cost)
        assert day.shortfall(found.unserved) <= day.shortfall(strict.unserved)
        assert {stop for route in found.routes for stop in route.stops[route.late > 1e-6]} <= set(strict.unserved)


@FEW
@given(SEEDS, st.integers(1, 12), st.sampled_from([None, None, 3]))
def test_no_part_of_a_split_order_is_lost_or_overloads_its_vehicle(seed, count, cycle):
    day = any_day(seed, count, cycle)
    day.demand = day.demand * np.random.default_rng(seed).choice([1, 1, 12], count)
    if not (found := planned(day, split_orders=True)):
        return
    delivered, collected = np.zeros((2, count))
    for route in found.routes:
        np.add.at(delivered, route.stops, route.delivered)
        np.add.at(collected, route.stops, route.collected)
        on_board = sum(route.delivered) + np.cumsum([0, *np.subtract(route.collected, route.delivered)])
        assert on_board.max() <= route.capacity + 1e-6 and not route.problems
    visits, is_served = np.array(day.visits if cycle else 1), ~np.isin(np.arange(count), list(found.unserved))
    for given_out, ordered in (
        (delivered, day.demand),
        (collected, 0 * day.demand if day.pickup is None else day.pickup),
    ):
        assert given_out[is_served] == approx((ordered * visits)[is_served])
        assert (given_out <= ordered * visits + 1e-6).all()
    stops, duties = as_given(found)
    if not found.unserved:
        again = price(*as_input(day, **QUICKLY, split_orders=True), stops, **duties)
        assert not again.unserved and again.total_cost == approx(found.total_cost)
