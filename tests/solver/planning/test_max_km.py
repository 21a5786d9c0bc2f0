"""The most km in a day, with the arithmetic in comments. The random days of the other tests have it too."""

import numpy as np
import pytest
from barrier_routes.solver import City, InputError, Road, Settings, Vehicle, plan, price
from barrier_routes.solver.model.given_route import GivenRoute
from barrier_routes.solver.planning.dividing import divide_city
from barrier_routes.solver.planning.plan import plan_routes
from barrier_routes.solver.progress import Progress
from barrier_routes.solver.travel.straight import StraightTravel
from pytest import approx
from shapely.geometry import LineString

# Each is 10 km there and back. Together they are 5 + 6 + 5 = 16 km.
PAIR = [(-3000, 4000), (3000, 4000)]


@pytest.fixture(autouse=True)
def short_searches(monkeypatch):
    monkeypatch.setattr("barrier_routes.solver.search.budget.FEWEST_ITERATIONS", {"quick": 600})


def quick(**more):
    return Settings(**{"no_numba": True, "effort": "quick", "spread_cost": 0, **more})


def pair(*vehicles, **more):
    return City(PAIR, depots=(0, 0), vehicles=vehicles, **more)


@pytest.mark.parametrize("max_km, vehicles, km", [(None, 1, 16), (16, 1, 16), (15.999, 2, 20), (10, 2, 20)])
def test_a_day_may_reach_the_limit_but_not_pass_it(max_km, vehicles, km):
    found = plan(pair({"capacity": 9, "max_km": max_km}), quick())
    assert (found.vehicles, found.km, found.unserved) == (vehicles, approx(km), {})


@pytest.mark.parametrize("max_km, vehicles", [(20, 1), (19, 2)])
def test_trips_count_together(max_km, vehicles):
    assert plan(pair(Vehicle(1, trips=2, max_km=max_km)), quick()).vehicles == vehicles


def test_each_day_of_a_week_counts_alone():
    found = plan(pair(Vehicle(9, count=1, max_km=10)), quick(days=2))
    assert sorted(route.day for route in found.routes) == [1, 2] and not found.unserved


def test_one_dearer_vehicle_with_the_range_beats_two_without():
    found = plan(pair(Vehicle(9, "near", fixed_cost=80, max_km=12), Vehicle(9, "far", fixed_cost=120)), quick())
    assert [route.type for route in found.routes] == ["far"] and found.total_cost == approx(120 + 1.5 * 16)


@pytest.mark.parametrize("km_cost", [1.5, 0])
@pytest.mark.parametrize("max_km, steps", [(16, 1), (15.9, 0)])
def test_the_price_of_a_step_is_no_distance(max_km, steps, km_cost):
    city = pair(Vehicle(9, count=2, km_cost=km_cost, max_km=max_km))
    found = plan(city, quick(max_area=0, max_retailers=1, cross_to_save=30))
    assert (found.steps, found.vehicles) == (steps, 2 - steps)


def test_a_retailer_out_of_range_is_told_so_by_its_nearest_depot():
    # The second is 7 km from the nearer depot. That takes 28 minutes, so the shift is too short as well.
    city = City([(1000, 0), (27_000, 0)], depots=[(0, 0), (20_000, 0)], vehicles=[Vehicle(9, max_km=12, shift=0.4)])
    ((stop, reason),) = plan(city, quick()).unserved.items()
    assert (stop, reason.code) == (1, "beyond_max_km") and "14.00 km there and back, with 12 allowed" in reason.message


def test_the_km_are_those_of_the_roads():
    # The second is 5 km away as the crow flies, and 7 km by road.
    roads = [Road(LineString([(0, 0), (3000, 0), (3000, 4000)]))]
    city = City([(3000, 0), (3000, 4000)], depots=(0, 0), roads=roads, vehicles=[Vehicle(9, max_km=13)])
    found = plan(city, quick())
    assert found.km == approx(6) and found.unserved[1].code == "beyond_max_km"


def test_a_hopeful_table_is_corrected(monkeypatch):
    true_table = StraightTravel.table
    monkeypatch.setattr(StraightTravel, "table", lambda *given: (true_table(*given)[0] * 0.9, None))
    found = plan(pair(Vehicle(9, max_km=15)), quick())
    assert (found.vehicles, found.km, found.unserved) == (2, approx(20), {})


def test_a_priced_day_is_marked_on_its_last_trip():
    city, duties = pair(Vehicle(9, "Van", 1, trips=2, max_km=17.5)), {"vehicles": {"a": "Van", "b": "Van"}}
    found = price(city, quick(), {"a": [0], "b": [1]}, **duties)
    assert [route.problems for route in found.routes] == [(), ("too_far",)]
    assert found.routes[1].excess == {"max_km": approx(2.5)}
    assert any("b (2.5 km too far)" in each.message for each in found.warnings)


def test_a_kept_route_is_mended_and_a_locked_one_is_marked():
    city = pair(Vehicle(9, max_km=15))
    assert [route.km for route in plan(city, quick(), keep={"a": [0, 1]}).routes] == approx([10, 10])
    found = plan_routes(divide_city(city, quick(), Progress()), Progress(), locked=[GivenRoute("a", [0, 1])])
    assert [route.excess for route in found.plan.routes] == [{"max_km": approx(1)}]


@pytest.mark.parametrize("max_km", [0, -1, np.nan, "far"])
def test_a_bad_limit_is_refused(max_km):
    with pytest.raises(InputError, match="max_km"):
        Vehicle(9, max_km=max_km)
