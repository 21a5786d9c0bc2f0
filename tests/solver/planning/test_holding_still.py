"""A plan that keeps today's routes leaves them only for a limit or a gain. Improve never makes a plan worse."""

from dataclasses import replace

import numpy as np
import pytest
from barrier_routes.solver import City, InputError, Settings, Vehicle, improve, plan, price
from barrier_routes.solver.model.given_route import GivenRoute
from barrier_routes.solver.planning import plan as pipeline
from barrier_routes.solver.planning import subproblems
from barrier_routes.solver.planning.city.prepare import problem_of
from barrier_routes.solver.planning.dividing import divide_city
from barrier_routes.solver.planning.improve import improve_routes
from barrier_routes.solver.progress import Progress
from barrier_routes.solver.routing.vehicle_day import Trip, VehicleDay, VehicleId
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from synthetic import line, scatter, street_grid
from synthetic_days import any_day, as_input, lunch_day, weekly_town
from two_days import as_arguments, moved, share_staying, two_days

pytestmark = pytest.mark.usefixtures("brief_searches")
SEEDS = st.integers(0, 10**6)
FEW = settings(max_examples=max(settings().max_examples // 2, 10))
QUICKLY = {"no_numba": True, "effort": "quick"}
MORE = st.sampled_from(
    [{}, {"max_area": 0, "max_retailers": 8}, {"max_area": 0, "max_retailers": 8, "cross_to_save": 5}]
)
RIVER = [line((2000, -900), (2000, 4900), w=900)]


def quick(**more):
    return Settings(**{"capacity": 10, "spread_cost": 0, **QUICKLY, **more})


def routes_of(found):
    return {route.name: route.stops.tolist() for route in found.routes}


def first_plan(city, terms):
    try:
        return plan(city, terms)
    except InputError as error:
        assert error.code == "nobody_served"
        return None


def assert_it_holds_still(city, terms, first):
    stops, details = as_arguments(first)
    again = plan(city, replace(terms, seed=1), keep=stops, **details)
    if again.unserved.keys() == first.unserved.keys() and "visits_bunched" not in [
        each.code for each in first.warnings
    ]:
        assert again.total_cost <= first.total_cost + 1e-6
        assert moved(first, again) <= 0.01 * len(city.demand) or again.total_cost < 0.95 * first.total_cost
    return again


@FEW
@given(SEEDS, st.integers(2, 25), st.sampled_from([None, None, 5]), MORE)
def test_an_unchanged_day_with_hours_trips_or_a_week_holds_still(seed, count, cycle, more):
    day = any_day(seed, count, cycle)
    city, terms = as_input(day, **QUICKLY, **more)
    if first := first_plan(city, terms):
        again = assert_it_holds_still(city, terms, first)
        day.check(again.routes, again.unserved, again.total_cost)
        assert day.shortfall(again.unserved) <= day.shortfall(first.unserved)


@FEW
@given(SEEDS, st.integers(2, 60), st.booleans(), st.sampled_from([None, 5]), st.sampled_from([None, "08:00-18:00"]))
def test_an_unchanged_day_holds_still_across_a_river(seed, count, on_roads, step_price, hours):
    demand, roads = np.random.default_rng(seed).integers(1, 7, count), street_grid(8, 500) if on_roads else ()
    city = City(scatter(count, seed=seed), demand, (510, 510), RIVER, [(2000, 1500)], roads)
    terms = quick(capacity=40, cross_to_save=step_price, depot_hours=hours)
    assert not assert_it_holds_still(city, terms, plan(city, terms)).unserved


@pytest.mark.parametrize("day", [lunch_day(1, 300, (None, None), trips=2), weekly_town(1, 300)], ids=["trips", "week"])
def test_few_change_their_vehicle_when_few_orders_change(day):
    city, terms = as_input(day, **QUICKLY)
    today, tomorrow, index_of, unchanged = two_days(city, seed=1)
    first = plan(today, terms)
    stops, details = as_arguments(first, index_of)
    kept = plan(tomorrow, terms, keep=stops, **details)
    assert not kept.unserved and not any(route.problems for route in kept.routes)
    assert share_staying(first, kept, index_of, unchanged) >= 0.95
    assert kept.total_cost <= 1.03 * plan(tomorrow, terms).total_cost


@pytest.mark.parametrize("hours", [None, "08:00-18:00"])
def test_a_shop_is_moved_for_a_large_saving_and_not_for_a_trifle(hours):
    # The last shop lies 10 m nearer to b's than to a's. With room for all three, a vehicle of 100 is saved.
    city, today = City([(-1000, 5000), (1000, 5000), (5, 5000)], depots=(0, 0)), {"a": [0, 2], "b": [1]}
    assert routes_of(plan(city, quick(capacity=2, depot_hours=hours), keep=today)) == today
    assert len(plan(city, quick(capacity=3, depot_hours=hours), keep=today).routes) == 1


@pytest.mark.parametrize("hours", [None, "08:00-18:00"])
def test_an_order_is_left_only_for_a_shorter_one(hours):
    # Either way round the square is 4 km.
    city, terms = City([(0, 1000), (1000, 1000), (1000, 0)], depots=(0, 0)), quick(depot_hours=hours)
    for order in ([0, 1, 2], [2, 1, 0]):
        assert routes_of(plan(city, terms, keep={"a": order})) == {"a": order}
    assert plan(city, terms, keep={"a": [0, 2, 1]}).km == approx(4)


def test_the_search_itself_starts_from_an_overloaded_trip_in_its_order(monkeypatch):
    monkeypatch.setattr(pipeline, "held_to", lambda today, found, *_: found)
    city, terms = as_input(lunch_day(2, 120, (None, None), trips=2), **QUICKLY)
    first = plan(city, terms)
    fullest = max(first.routes, key=lambda route: route.load)
    demand = city.demand.copy()
    demand[fullest.stops[0]] += fullest.capacity - fullest.load + 1
    stops, details = as_arguments(first)
    divided = divide_city(replace(city, demand=demand), terms, Progress())
    keep = [
        GivenRoute(name, own, details["vehicles"][name], trip=details["trips"][name]) for name, own in stops.items()
    ]
    # A search that is stopped at once shows what it started from.
    again = pipeline.plan_routes(divided, Progress(hurried=lambda: True), keep).plan
    assert not again.unserved and not any(route.problems for route in again.routes) and moved(first, again) == 1
    (left,) = set(stops[fullest.name]) - set(routes_of(again)[fullest.name])
    assert routes_of(again)[fullest.name] == [stop for stop in stops[fullest.name] if stop != left]


def test_a_vehicle_with_trips_in_two_regions_is_searched_whole(monkeypatch):
    monkeypatch.setattr(subproblems, "MOST_STOPS", 3)
    monkeypatch.setattr(subproblems, "_PIECE_STOPS", 3)
    shops = [(x, y) for x in (1000, 3000) for y in (1000, 2000, 3000)]
    city = City(shops, None, (510, 510), RIVER, [(2000, 1500)], vehicles=[Vehicle(2, trips=2)])
    problem = problem_of(divide_city(city, quick(), Progress()), Progress())
    day = VehicleDay(VehicleId.stand_in(), 0, 0, (Trip(np.array([0, 1])), Trip(np.array([3]))))
    west, east = sorted(
        subproblems.by_region(problem, np.arange(6), problem.borders, [day], problem.fleet.stock, 4),
        key=lambda each: each.stops[0],
    )
    assert (west.stops.tolist(), east.stops.tolist()) == ([0, 1, 2, 3], [4, 5])
    assert [trip.stops.tolist() for trip in west.start[0].trips] == [[0, 1], [3]]


ROW = [(1000, 0), (2000, 0), (3000, 0), (-9000, 0)]


@pytest.mark.parametrize(
    ("terms", "window", "stops"),
    [
        ({}, "", [2, 0]),
        ({"take_returning": True}, "", [2, 1, 0]),
        ({"take_returning": True, "capacity": 2}, "", [2, 0]),
        # It is 4 minutes from the depot, so it must come first; and then the third would be reached at 08:16.
        ({"take_returning": True, "service_min": 10}, "08:00-08:05", [2, 0]),
        ({"take_returning": True}, "08:00-08:05", [1, 2, 0]),
    ],
)
def test_a_locked_route_takes_a_returning_shop_if_it_may_and_can(terms, window, stops):
    city = City(ROW, depots=(0, 0), windows=["", window, window and "08:00-08:10", ""])
    terms = quick(depot_hours=window and "08:00-18:00", **terms)
    found = plan(city, terms, keep={"a": [2, 0, 1]}, locked={"a": [2, 0]})
    assert routes_of(found)["a"] in (stops, [1, 2, 0] if len(stops) == 3 and not window else stops)
    assert not found.unserved and not any(route.problems for route in found.routes)


def test_a_locked_week_takes_a_shop_back_only_with_all_its_visits():
    city, terms = City(ROW[:2], depots=(0, 0), visits=[2, 2]), quick(days=4, take_returning=True)
    week = {"locked": {"a": [0], "b": [0]}, "vehicles": {"a": "V-1", "b": "V-1"}, "days": {"a": 1, "b": 3}}
    assert plan(city, terms, keep={"a": [1], "b": [1]}, **week).vehicles == 1
    assert plan(city, terms, keep={"a": [1]}, **week).vehicles == 2


@FEW
@given(SEEDS, st.integers(2, 25), st.sampled_from([None, None, 5]), MORE)
def test_improve_never_makes_a_plan_worse_and_leaves_a_locked_vehicle(seed, count, cycle, more):
    day = any_day(seed, count, cycle)
    city, terms = as_input(day, **QUICKLY, **more)
    if first := first_plan(city, terms):
        (stops, details), locked = as_arguments(first), first.routes[0]
        better = improve(city, terms, stops, locked=[locked.name], **details)
        day.check(better.routes, better.unserved, better.total_cost)
        assert (day.shortfall(better.unserved), better.total_cost) <= (
            day.shortfall(first.unserved),
            first.total_cost + 1e-6,
        )
        before, after = (
            {each.name: each.stops.tolist() for each in found.routes if each.vehicle == locked.vehicle}
            for found in (first, better)
        )
        assert before == after


@pytest.mark.parametrize("more", [{}, {"depot_hours": "08:00-18:00"}, {"cross_to_save": 5}, {"method": "paper"}])
def test_improve_mends_poor_routes_and_leaves_an_overloaded_one(more):
    shops = [(1000, 0), (-1000, 0), (2000, 0), (-2000, 0), (0, 3000), (0, 1000), (0, 2000), (0, -1000)]
    city, today = City(shops, depots=(0, 0)), {"a": [0, 1], "b": [2, 3], "full": [4, 5, 6]}
    better = improve(city, quick(capacity=2, **more), today)
    # East and west are 4 km each, the overloaded one is 8, and the shop that was on no route takes 2.
    assert routes_of(better)["full"] == [4, 5, 6] and {"a", "b"} < routes_of(better).keys()
    assert better.km == approx(18) and not better.unserved
    assert {"not_improved", "overload"} <= {each.code for each in better.warnings}
    with pytest.raises(InputError, match="“c” cannot be locked"):
        improve(city, quick(), today, locked=["c"])


def test_each_attempt_searches_anew_and_a_stopped_one_keeps_the_plan():
    city, terms = as_input(lunch_day(3, 80, (None, None)), **QUICKLY)
    today = {f"r{first}": list(range(first, first + 4)) for first in range(0, 80, 4)}
    start = price(city, terms, today, in_order=False)
    divided, routes = divide_city(city, terms, Progress()), [GivenRoute(*each) for each in routes_of(start).items()]
    costs = [improve_routes(divided, Progress(), routes, attempt=each).plan.total_cost for each in (0, 1, 0)]
    assert costs[1] != costs[0] == costs[2] and max(costs) < 0.7 * start.total_cost
    stopped = improve_routes(divided, Progress(hurried=lambda: True), routes, attempt=2).plan
    assert stopped.total_cost <= start.total_cost and not stopped.unserved
