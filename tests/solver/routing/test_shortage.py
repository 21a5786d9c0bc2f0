"""Why a retailer is left out, where a vehicle could serve it alone; and that each remedy helps."""

from dataclasses import replace

import pytest
from barrier_routes.solver import City, Settings, Vehicle, improve, plan, price
from barrier_routes.solver.planning import plan as pipeline
from barrier_routes.solver.routing import room
from shapely.geometry import box
from synthetic import line

QUICK = Settings(no_numba=True, effort="quick", spread_cost=0)
SHOPS = [(1000, 0), (-1000, 100), (900, 500)]
HALVES = [box(-3000, -3000, 0, 3000), box(0, -3000, 3000, 3000)]


@pytest.fixture(autouse=True)
def short_searches(monkeypatch):
    monkeypatch.setattr("barrier_routes.solver.search.budget.FEWEST_ITERATIONS", {"quick": 300})


def codes(found):
    return {stop: reason.code for stop, reason in found.unserved.items()}


def days_of(found, stop):
    return sorted(route.day for route in found.routes if stop in route.stops)


def bunched(found):
    return [each.retailers for each in found.warnings if each.code == "visits_bunched"]


def test_a_border_is_the_reason_only_if_the_van_beyond_it_has_room():
    city = City(SHOPS, depots=(10, 0), regions=HALVES, vehicles=[Vehicle(100, count=1)])
    strict = plan(city, QUICK)
    assert codes(strict) == {1: "region_border"} and "Cross to save" in strict.unserved[1].message
    assert not plan(city, replace(QUICK, **dict(strict.unserved[1].remedies))).unserved
    assert codes(plan(replace(city, vehicles=[Vehicle(2, count=1)]), QUICK)) == {1: "no_vehicle"}
    # The two in the east are 2.5 km round, which is 5 of the shift's 6 minutes.
    assert codes(plan(replace(city, vehicles=[Vehicle(100, count=1, shift=0.1)]), QUICK)) == {1: "no_vehicle"}


@pytest.mark.parametrize("step_price", [None, 25])
def test_crossing_is_no_remedy_for_a_line_that_must_divide(step_price):
    wall = line((0, -9000), (0, 9000), must=True)
    city = City(SHOPS, None, (10, 0), [wall], [(0, 0)], vehicles=[Vehicle(100, count=1)])
    (reason,) = plan(city, replace(QUICK, cross_to_save=step_price)).unserved.values()
    assert (reason.code, reason.remedies) == ("region_border", ())


def test_a_locked_vehicle_is_the_reason_if_only_it_has_room():
    city = City(SHOPS, depots=(0, 0), vehicles=[Vehicle(3, count=1)])
    assert codes(plan(city, QUICK, locked={"a": [0, 2]})) == {1: "locked_vehicle"}
    assert codes(price(city, QUICK, {"a": [0, 2]})) == {1: "no_route"}
    assert not improve(city, QUICK, {"a": [0, 2]}).unserved


@pytest.mark.parametrize("priority", [[1, 0], [0, 1]], ids=["another makes way", "its own visits"])
def test_visits_are_spaced_unevenly_rather_than_not_made(priority):
    # The even days are Monday and Wednesday, but the van is full on Monday with the other shop.
    city = City(SHOPS[:2], [10, 10], (0, 0), vehicles=[Vehicle(10, count=1)], priority=priority)
    city, terms = replace(city, visits=[2, 1], days=["Mon Tue Wed", "Mon"]), replace(QUICK, days=5)
    found = plan(city, terms)
    assert (days_of(found, 0), days_of(found, 1), bunched(found)) == ([2, 3], [1], [(0,)])

    today = {route.name: route.stops.tolist() for route in found.routes}
    days = {route.name: route.day for route in found.routes}
    for again in (plan(city, terms, keep=today, days=days), improve(city, terms, today, days=days)):
        assert {route.name: route.day for route in again.routes} == days and not again.unserved
    assert codes(price(city, terms, {"a": [1]}, days={"a": 1})) == {0: "visit_spacing"}

    roomy = plan(replace(city, vehicles=[Vehicle(10, count=2)]), terms)
    assert (days_of(roomy, 0), bunched(roomy)) == ([1, 3], [])


def test_two_shops_make_way_for_a_large_order():
    week = {"visits": [2, 2, 1], "days": ["Mon Tue Wed", "Mon Tue Wed", "Mon"]}
    found = plan(City(SHOPS, [5, 5, 10], (0, 0), vehicles=[Vehicle(10, count=1)], **week), replace(QUICK, days=5))
    assert [days_of(found, stop) for stop in range(3)] == [[2, 3], [2, 3], [1]]


def pairs(spare):
    """Twenty vans of 10, each with two orders that leave it so much room, and one order of 4 that is on none."""
    shops, demand = [(1000 + 10 * k, 0) for k in range(41)], [4, 6 - spare] * 20 + [4]
    return City(shops, demand, (0, 0), vehicles=[Vehicle(10, count=20)]), {
        f"r{k}": [2 * k, 2 * k + 1] for k in range(20)
    }


def test_no_vehicle_is_left_only_if_the_vehicles_are_full():
    city, today = pairs(spare=0)
    assert codes(price(city, QUICK, today)) == {40: "no_vehicle"}
    # Two orders of 5 on one van would free the room.
    city, today = pairs(spare=1)
    assert codes(price(city, QUICK, today)) == {40: "short_search"}


def test_too_short_a_search_offers_improve_and_more_effort(monkeypatch):
    city, today = pairs(spare=3)
    monkeypatch.setattr(pipeline, "route_within_regions", lambda searcher, _: (list(searcher.today), 0))
    (reason,) = plan(city, QUICK, keep=today).unserved.values()
    assert (reason.code, dict(reason.remedies)) == ("short_search", {"improve": True, "effort": "normal"})
    assert not improve(city, QUICK, today).unserved


def test_room_that_a_search_left_is_used_at_the_right_time_of_day(monkeypatch):
    monkeypatch.setattr(pipeline, "route_within_regions", lambda searcher, _: (list(searcher.today), 0))
    # The last shop lies beside the first, but opens only after all the others have closed.
    shops = [*((1000 * k, 0) for k in range(1, 9)), (1000, 10)]
    windows = [*(f"{7 + k}:00-{7 + k}:30" for k in range(8)), "17:00-18:00"]
    city = City(shops, depots=(0, 0), windows=windows, vehicles=[Vehicle(100, count=1)])
    assert plan(city, QUICK, keep={"a": range(8)}).routes[0].stops.tolist() == list(range(9))


def test_the_trials_are_bounded(monkeypatch):
    tried, evaluate = [], room.evaluate
    monkeypatch.setattr(room, "evaluate", lambda problem, day: tried.append(day) or evaluate(problem, day))
    monkeypatch.setattr(room, "_MOST_WORK", 200)
    city = City([(1000 + 10 * k, 0) for k in range(300)], depots=(0, 0), vehicles=[Vehicle(1000, count=1)])
    found = price(city, QUICK, {"a": range(50)})
    assert len(found.unserved) == 250 and 0 < len(tried) <= 4
    assert set(codes(found).values()) == {"no_route", "short_search"}
