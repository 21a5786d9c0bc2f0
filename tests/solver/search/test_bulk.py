"""The trials in bulk, which the default effort adds without numba, keep every rule."""

from unittest.mock import patch

import pytest
from barrier_routes.solver import InputError, plan
from barrier_routes.solver.search.budget import FEWEST_ITERATIONS
from barrier_routes.solver.search.general import phases, search
from hypothesis import given
from hypothesis import strategies as st
from synthetic_days import any_day, as_input, lunch_day, weekly_town
from two_days import as_arguments, moved


@pytest.fixture(scope="module", autouse=True)
def briefly_and_on_any_town():
    with patch.dict(FEWEST_ITERATIONS, {"quick": 200}), patch.object(search, "_FEWEST_IN_BULK", 1):
        yield


@given(st.integers(0, 10**6), st.integers(1, 40), st.sampled_from([None, None, 5]), st.sampled_from([None, 5]))
def test_any_mix_of_features_passes_the_checker_and_holds_still(seed, count, cycle, step_price):
    day = any_day(seed, count, cycle)
    city, terms = as_input(day, no_numba=True, max_area=0, max_retailers=15, cross_to_save=step_price)
    try:
        found = plan(city, terms)
    except InputError as error:
        assert error.code == "nobody_served"
        return
    day.check(found.routes, found.unserved, found.total_cost)
    stops, details = as_arguments(found)
    again = plan(city, terms, keep=stops, **details)
    day.check(again.routes, again.unserved, again.total_cost)
    assert day.shortfall(again.unserved) <= day.shortfall(found.unserved)


def with_limits():
    day = lunch_day(1, 150, (20, 20), trips=2)
    day.rest = 0.5, 11.5, 13.5
    for vehicle in day.vehicles:
        vehicle |= {"max_km": 45, "hour_cost": 10, "shift": 8, "max_stops": 20}
    return day


@pytest.mark.parametrize("day", [with_limits(), weekly_town(1, 200)], ids=["limits", "week"])
def test_the_kernels_allow_what_the_trials_find(day, monkeypatch):
    gains, in_bulk = [], phases.anneal_in_bulk

    def judged(search, *terms):
        score, found = search.score(), in_bulk(search, *terms)
        search.load(found)
        assert all(map(search.is_sound, range(len(found))))
        gains.append(search.score() < score)
        return found

    monkeypatch.setattr(phases, "anneal_in_bulk", judged)
    found = plan(*as_input(day, no_numba=True))
    day.check(found.routes, found.unserved, found.total_cost)
    assert any(gains)


def test_the_same_seed_gives_the_same_plan_and_a_named_effort_has_no_bulk(monkeypatch):
    day = lunch_day(2, 120, (None, None))
    first, second = (plan(*as_input(day, no_numba=True)) for _ in range(2))
    assert moved(first, second) == 0 and first.total_cost == second.total_cost
    monkeypatch.setattr(phases, "anneal_in_bulk", None)
    assert plan(*as_input(day, no_numba=True, effort="quick")).total_cost > first.total_cost
