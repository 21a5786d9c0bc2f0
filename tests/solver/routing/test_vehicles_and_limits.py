"""Which vehicle a label means, and which limit is broken. Shops lie east of the depot; a km takes 2 minutes."""

import pytest
from barrier_routes.solver import City, InputError, Settings, Vehicle, plan, price
from barrier_routes.solver.model.given_route import GivenRoute
from barrier_routes.solver.planning.dividing import divide_city
from barrier_routes.solver.planning.plan import plan_routes
from barrier_routes.solver.planning.price import price_routes
from barrier_routes.solver.progress import Progress
from pytest import approx


def town(km, demand=None, depots=((0, 0),), **more):
    return City([(1000 * each, 0) for each in km], demand, depots, **more)


def quick(**more):
    return Settings(no_numba=True, spread_cost=0, **more)


def work_of(found):
    return {route.vehicle: (route.stops.tolist(), route.capacity, route.problems) for route in found.routes}


def as_given(found):
    return {each.name: each.stops for each in found.routes}, {each.name: each.vehicle for each in found.routes}


@pytest.mark.parametrize("more_small, more_large", [(1, 0), (0, 1), (3, 3)])
def test_a_label_stays_with_its_vehicle_when_a_count_is_raised(more_small, more_large):
    def city(small, large):
        return town([1, 2, 3], [4, 4, 9], vehicles=[Vehicle(4, "Van", small), Vehicle(9, "Van", large)])

    first = price(city(2, 1), quick(), {"a": [0], "b": [1], "c": [2]})
    assert work_of(first) == {"Van (4)-2": ([0], 4, ()), "Van (4)-1": ([1], 4, ()), "Van (9)": ([2], 9, ())}
    stops, vehicles = as_given(first)
    again = price(city(2 + more_small, 1 + more_large), quick(), stops, vehicles=vehicles)
    assert list(work_of(again).values()) == list(work_of(first).values())
    assert list(work_of(again)) == ["Van (4)-2", "Van (4)-1", "Van (9)-1" if more_large else "Van (9)"]


def test_rows_of_one_name_are_told_apart_by_what_they_differ_in():
    rows = [Vehicle(1, "Van", 1, "Ana"), Vehicle(1, "Van", 1, "Bo"), Vehicle(1, "Van", 1, skills="cold")]
    rows += [Vehicle(1, "Van", 1, fixed_cost=7), Vehicle(1, "Van", 1), Vehicle(1, "Van", 1)]
    found = plan(town(range(1, 7), vehicles=rows), quick())
    assert {route.vehicle: route.driver for route in found.routes} == {
        "Van (Ana)": "Ana",
        "Van (Bo)": "Bo",
        **dict.fromkeys(["Van (1, cold)", "Van (1, fixed_cost 7)", "Van (1)-1", "Van (1)-2"], ""),
    }


def test_a_row_named_like_a_numbered_vehicle_keeps_its_name():
    city = town([1, 2, 3], [4, 4, 9], vehicles=[Vehicle(4, "Van", 2), Vehicle(9, "Van-1", 1)])
    first = plan(city, quick())
    assert {name: capacity for name, (_, capacity, _) in work_of(first).items()} == {"Van-2": 4, "Van-3": 4, "Van-1": 9}
    stops, vehicles = as_given(first)
    assert work_of(price(city, quick(), stops, vehicles=vehicles)) == work_of(first)


@pytest.mark.parametrize("sold", [[Vehicle(1, "Van D", 0, trips=4)], []], ids=["count of 0", "row removed"])
def test_a_vehicle_that_has_gone_gets_no_work_and_lends_no_name(sold):
    city = town([1, 2], vehicles=[Vehicle(1, "Van C", 1, "Cy", trips=4), *sold])
    found = plan(city, quick(), keep={"a": [0], "b": [1]}, vehicles={"a": "Van D", "b": "Van D"})
    assert {(route.vehicle, route.type, route.driver, route.problems) for route in found.routes} == {
        ("Van C", "Van C", "Cy", ())
    }


def test_a_sold_vehicles_route_is_priced_or_locked_as_its_own_and_marked():
    city = town([1, 2], vehicles=[Vehicle(1, "Van C", 1), Vehicle(1, "Van D", 0)])
    routes = [GivenRoute("a", [0], "Van D")]
    (priced,) = price_routes(divide_city(city, quick(), Progress()), Progress(), routes).plan.routes
    assert (priced.vehicle, priced.type, priced.problems) == ("Van D", "Van D", ("no_vehicle",))
    locked = plan_routes(divide_city(city, quick(), Progress()), Progress(), (), routes).plan
    assert work_of(locked) == {"Van D": ([0], 1, ("no_vehicle",)), "Van C": ([1], 1, ())}


def test_a_depots_own_numbers_for_its_vans_are_kept_in_pricing():
    city = town([1, 2, 3], vehicles=[Vehicle(1, "Van", 2), Vehicle(5, "Truck", fixed_cost=1)])
    found = price(city, quick(), {"Van-7": [0], "Van-12": [1], "Van-30": [2]})
    assert work_of(found) == {"Van-7": ([0], 1, ()), "Van-12": ([1], 1, ()), "Van-30": ([2], 1, ("no_vehicle",))}


@pytest.mark.parametrize("name", ["late", "shift", "demand", "stops", "capacity_late", "kg"])
def test_a_further_load_of_any_name_shows_its_overload(name):
    vehicles = [Vehicle(10, capacities={name: 5}, shift=0.1, max_stops=1)]
    city = town([1, 3], [6, 6], vehicles=vehicles, loads={name: [4, 4]}, windows=["", "00:00-00:02"])
    found = price(city, quick(), {"a": [0, 1]})
    # There and back takes 12 minutes, and the second shop is reached after 6.
    limits = {"demand": 2, "stops": 1, "shift": 0.1, "late": 4 / 60}
    assert found.routes[0].excess == approx({**limits, "kg" if name == "kg" else f"capacity_{name}": 3}, abs=1e-6)
    assert [each.message for each in found.warnings if each.code == "overload"] == [
        f"Routes that carry more than the capacity: a (2 too much; 3 too much: {name})."
    ]
    alone = price(town([1], vehicles=[Vehicle(10, capacities={name: 5})], loads={name: [8]}), quick(), {"a": [0]})
    assert alone.routes[0].problems == ("overload",)


def test_pricing_gives_the_true_reasons_and_says_when_a_vehicle_is_free():
    windows = ["", "", "07:00-07:05", ""]
    city = town([1, 2, 9, 3], [5, 5, 1, 11], vehicles=[Vehicle(5, "Van", 1), Vehicle(10, "Sold", 0)], windows=windows)
    reasons = {2: "window_out_of_reach", 3: "over_capacity"}
    for routes, more in (({"a": [0]}, {1: "no_vehicle"}), ({}, {0: "no_route", 1: "no_route"})):
        found = price(city, quick(depot_hours="07:00-18:00"), routes)
        assert {stop: reason.code for stop, reason in found.unserved.items()} == {**reasons, **more}


def test_a_given_depot_is_kept_and_an_unknown_one_refused():
    city = town([1], depots=[(0, 0), (5000, 0)])
    assert [price(city, quick(capacity=1), {"a": [0]}, depots=each).km for each in ({}, {"a": 1})] == [2, 8]
    with pytest.raises(InputError, match="depot 2"):
        price(city, quick(capacity=1), {"a": [0]}, depots={"a": 2})


@pytest.mark.parametrize(
    "order, windows, starts",
    [
        # Another shop lies between the customer's two calls. It is reached a quarter of an hour before it closes.
        ([0, 2, 1], ["08:00-18:00", "13:00-18:00", "08:00-09:00"], [8 + 33 / 60, 8.75, 13]),
        # One halt would have to wait for the afternoon, and make that shop late.
        ([0, 1, 2], ["08:00-09:00; 16:00-18:00", "10:00-18:00", "08:00-11:00"], [8.75, 10, 10 + 12 / 60]),
        # Nothing speaks against one halt, which keeps the given order of its orders.
        ([1, 0, 2], ["08:00-18:00", "13:00-18:00", ""], [13, 13, 13 + 12 / 60]),
    ],
)
def test_a_customers_calls_are_priced_in_the_given_order(order, windows, starts):
    city = town([1, 1, 2], customers=["x", "x", "y"], windows=windows)
    (route,) = price(city, quick(capacity=9, service_min=10), {"a": order}).routes
    assert (route.stops.tolist(), route.problems) == (order, ())
    assert route.leaves + route.arrivals == approx(starts, abs=1e-6)


@pytest.mark.parametrize("break_min, order", [(0, [0, 2, 1]), (45, [0, 1, 2])])
def test_a_moved_stop_is_placed_with_an_eye_on_the_break(break_min, order):
    # From 11:00, with half an hour at each shop: the break must start by 12:00, and the second shop closes at 12:30.
    city = town([1, 3, 2], windows=["11:00-11:00", "11:00-12:30", ""])
    settings = quick(capacity=9, service_min=30, break_min=break_min, break_hours="11:30-12:00")
    moved = [GivenRoute("a", [0, 1, 2], to_place=[2])]
    (route,) = price_routes(divide_city(city, settings, Progress()), Progress(), moved).plan.routes
    assert (route.stops.tolist(), route.problems) == (order, ())
