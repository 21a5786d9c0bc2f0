"""Every search ends within its budget, and a time limit or Stop leaves a whole plan."""

import itertools
from dataclasses import replace

import pytest
from barrier_routes.solver import City, Settings, api, plan
from barrier_routes.solver.progress import Progress
from barrier_routes.solver.search import budget
from barrier_routes.solver.search.budget import SearchBudget
from mixed_plans import priced_input, spendings
from synthetic_days import as_input, lunch_day


@pytest.mark.parametrize("seeds", [range(20), range(20, 40), (106, 114, 286, 3201)])
def test_random_plans_end_within_their_budget(seeds, monkeypatch):
    monkeypatch.setitem(budget.FEWEST_ITERATIONS, "quick", 200)
    assert sum(each.taken for seed in seeds for each in spendings(*priced_input(seed))) > 0


@pytest.mark.parametrize("method", ["paper", "best"])
def test_pairs_of_shops_at_one_place_that_outlast_the_shift_are_parted(method):
    # A shop takes 40 minutes and the drive 12, so an hour holds one.
    city = City([(3000, 0), (3000, 0), (0, 3000), (0, 3000)], [1] * 4, [(0, 0)])
    settings = Settings(capacity=2, shift=1, service_min=40, speed=30, method=method, no_numba=True)
    assert sorted(len(route.stops) for route in plan(city, settings).routes) == [1, 1, 1, 1]


@pytest.mark.parametrize("no_numba", [True, False])
def test_a_van_that_pays_for_itself_in_waiting_is_kept(no_numba):
    # One van would wait seven hours at 30 an hour; a second costs 40. Each drives 6 km, in 0.2 h.
    vans = [{"capacity": 10, "fixed_cost": 40, "km_cost": 1, "hour_cost": 30}]
    city = City([(3000, 0), (0, 3000)], [1, 1], [(0, 0)], windows=[[(8, 9)], [(16, 17)]], vehicles=vans)
    settings = Settings(speed=30, effort="quick", no_numba=no_numba)
    assert spendings(city, settings)
    found = plan(city, settings)
    assert found.vehicles == 2 and found.total_cost == pytest.approx(2 * (40 + 6 + 0.2 * 30))


def test_trials_run_out_whatever_they_take():
    taken = [sum(count for count, _ in trial.chunks()) for trial in SearchBudget(1000).trials(0.25)]
    assert taken == [252] * 4
    assert 0 < len(list(SearchBudget(1000).trials(0.25))) == len(list(SearchBudget(0, seconds=3600).trials(0.25)))


def test_no_share_goes_on_after_the_deadline():
    over = SearchBudget(1000, seconds=0.0).begun()
    assert not list(replace(over, seconds=3600).share(0.5).chunks()) and not list(over.trials(0.5))


@pytest.mark.parametrize("after", [0, 5, 30])
def test_stop_leaves_a_whole_plan(after, monkeypatch):
    asked = itertools.count()
    city, settings = as_input(lunch_day(1, 40, (3, 2)), no_numba=True, time_limit=3600)
    monkeypatch.setattr(api, "_progress", lambda report: Progress(hurried=lambda: next(asked) >= after))
    found = plan(city, settings)
    assert sorted(stop for route in found.routes for stop in route.stops) == list(range(40))
    assert not any(route.problems for route in found.routes)
