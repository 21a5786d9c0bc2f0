import numpy as np
import pytest
from barrier_routes.solver import City, InputError, Settings, plan, price
from barrier_routes.solver.model.given_route import GivenRoute
from barrier_routes.solver.planning.dividing import divide_city
from barrier_routes.solver.planning.plan import plan_routes
from barrier_routes.solver.progress import Progress
from hypothesis import given
from hypothesis import strategies as st
from synthetic import line, road, scatter, street_grid

RIVER = [line((2000, -900), (2000, 4900), w=2000)]


def quick(**settings):
    return Settings(**{"effort": "quick", **settings})


def routes_of(result):
    return {route.name: route.stops.tolist() for route in result.routes}


@given(
    seed=st.integers(0, 10**6),
    count=st.integers(1, 90),
    depots=st.integers(1, 3),
    on_roads=st.booleans(),
    keeps=st.booleans(),
    limits=st.fixed_dictionaries(
        {
            "capacity": st.sampled_from([7, 40, 1000]),
            "max_stops": st.sampled_from([None, 1, 6, 25]),
            "shift": st.sampled_from([None, 0.25, 0.6, 2]),
            "service_min": st.sampled_from([0, 3]),
            "even": st.sampled_from([None, "stops", "load", "time"]),
            "method": st.sampled_from(["best", "paper"]),
            "vehicle_cost": st.sampled_from([0, 100]),
            "spread_cost": st.sampled_from([0, 0.5]),
        }
    ),
)
def test_limits_hold_in_any_combination(seed, count, depots, on_roads, keeps, limits):
    rng = np.random.default_rng(seed)
    xy, demand = scatter(count, seed=seed), rng.integers(0, 90, count) / 10
    xy[0], demand[0] = (500, 500), 1
    homes = np.vstack([(510, 510), scatter(depots - 1, seed=seed + 1)])
    roads = street_grid(8, 500, one_way=True) if on_roads else ()
    keep = {f"r{k}": np.flatnonzero(xy[:, 1] // 1000 == k).tolist() for k in range(3)} if keeps else None
    result = plan(City(xy, demand, homes, RIVER, [(2000, 1500)], roads), quick(**limits), keep=keep)
    assert sorted([*result.unserved, *sum(routes_of(result).values(), [])]) == list(range(count))
    assert len({route.name for route in result.routes}) == len(result.routes)
    for route in result.routes:
        hours = np.hypot(*np.diff(route.path, axis=0).T).sum() / 30_000 + len(route.stops) * limits["service_min"] / 60
        assert demand[route.stops].sum() <= limits["capacity"] + 1e-9
        assert len(route.stops) <= (limits["max_stops"] or count)
        assert route.hours == pytest.approx(hours) and hours <= (limits["shift"] or 99) + 1e-6
        assert len(set(xy[route.stops, 0] > 2000)) == 1
    for stop, reason in result.unserved.items():
        assert reason.code == "beyond_shift" or (reason.code == "over_capacity" and demand[stop] > limits["capacity"])


@pytest.mark.parametrize("method", ["best", "paper"])
def test_41_stops_become_14_14_and_13(method):
    result = plan(City(scatter(41), depots=(0, 0)), quick(capacity=99, max_stops=20, even="stops", method=method))
    assert sorted(len(route.stops) for route in result.routes) == [13, 14, 14]


@pytest.mark.parametrize(("even", "measure"), [("load", "load"), ("time", "hours")])
def test_even_load_and_time(even, measure):
    city = City(scatter(300), np.random.default_rng(0).integers(1, 20, 300), (0, 0))
    plain, evened = (plan(city, quick(capacity=700, service_min=2, even=each)) for each in (None, even))
    values = [getattr(route, measure) for route in evened.routes]
    assert len(evened.routes) == len(plain.routes)
    assert np.ptp(values) <= 0.1 * np.mean(values)


def test_a_stop_that_no_shift_can_reach_is_unserved():
    # There and back at 30 km/h, with 6 minutes at the door: 0.9 h and 1.1 h.
    result = plan(City([(12_000, 0), (15_000, 0)], depots=(0, 0)), quick(capacity=9, shift=1, service_min=6))
    assert (routes_of(result), result.unserved[1].code) == ({"01-01": [0]}, "beyond_shift")


def test_each_route_starts_at_its_cheapest_depot():
    xy = np.vstack([scatter(40, 1000), scatter(40, 1000, seed=1) + (20_000, 0)])
    result = plan(City(xy, depots=[(0, 0), (21_000, 0)]), quick(capacity=20))
    assert [route.depot for route in result.routes] == [int(route.stops[0] >= 40) for route in result.routes]
    assert len(result.routes) == 4


@pytest.mark.parametrize("roads", [(), street_grid(8, 500, one_way=True)])
def test_pricing_our_own_plan_gives_its_own_costs(roads):
    city, settings = (
        City(scatter(200), None, [(10, 10), (3000, 3500)], RIVER, [(2000, 1500)], roads),
        quick(capacity=30),
    )
    ours = plan(city, settings)
    priced = price(city, settings, routes_of(ours))
    assert (priced.km, priced.spread_km, priced.total_cost) == pytest.approx((ours.km, ours.spread_km, ours.total_cost))
    assert not any(route.problems for route in priced.routes)


def test_pricing_flags_overloads_and_straddling_and_sequences_on_request():
    city = City(
        [(100, 0), (300, 0), (200, 0), (1900, 900), (2100, 900), (50, 50)],
        depots=(0, 0),
        barriers=RIVER,
        crossings=[(2000, 900)],
    )
    today = {"A": [1, 0, 2], "B": [3, 4]}
    result = price(city, quick(capacity=2), today)
    assert [route.problems for route in result.routes] == [("overload",), ("straddles",)]
    assert result.unserved[5].code == "no_route"
    assert (result.routes[0].km, price(city, quick(capacity=2), today, in_order=False).routes[0].km) == pytest.approx(
        (0.8, 0.6)
    )


def test_keeping_routes_moves_few_and_costs_little():
    rng = np.random.default_rng(0)
    xy, demand, settings = scatter(1230), rng.integers(10, 90, 1230).astype(float), quick(capacity=4000)
    today = routes_of(plan(City(xy[:1200], demand[:1200], (0, 0), RIVER), settings))
    demand[:30] *= 1.3
    city = City(xy, demand, (0, 0), RIVER)
    kept = plan(city, settings, keep=today)
    stayed = sum(len(set(stops) & set(today.get(name, ()))) for name, stops in routes_of(kept).items())
    assert stayed >= 0.9 * 1200 and kept.total_cost <= 1.03 * plan(city, settings).total_cost


def test_a_locked_route_is_left_as_it_is():
    divided = divide_city(City(scatter(60), depots=(0, 0)), quick(capacity=20), Progress())
    result = plan_routes(divided, Progress(), (), [GivenRoute("01-01", [9, 2, 40])]).plan
    assert routes_of(result)["01-01"] == [9, 2, 40]
    assert sorted(sum(routes_of(result).values(), [])) == list(range(60))


DEGENERATE = {
    "one retailer": ([(300, 400)], 1, 1.0),
    "all at one spot": ([(300, 400)] * 25, 3, 3.0),
    "all on one line": ([(100 * k, 0) for k in range(1, 11)], 1, 2.0),
    "the depot on a retailer": ([(0, 0)], 1, 0.0),
}


@pytest.mark.parametrize("method", ["best", "paper"])
@pytest.mark.parametrize("case", DEGENERATE)
def test_degenerate_cases(case, method):
    shops, routes, km = DEGENERATE[case]
    result = plan(City(shops, depots=(0, 0)), quick(capacity=10, method=method, max_area=0, max_retailers=10))
    assert (len(result.routes), result.km, result.unserved) == (routes, pytest.approx(km), {})


def test_a_load_of_exactly_q_fits_whatever_floats_say():
    assert len(plan(City(scatter(3), [0.1, 0.1, 0.1], (0, 0)), quick(capacity=0.3)).routes) == 1


@pytest.mark.parametrize(
    "bad",
    [
        {"capacity": 0},
        {"max_detour": -1},
        {"balance": "120%"},
        {"max_stops": 2.5},
        {"km_cost": "nan"},
        {"effort": "huge"},
    ],
)
def test_an_impossible_setting_is_named(bad):
    with pytest.raises(InputError, match=next(iter(bad)).replace("_", "-")):
        Settings(**bad)


def test_two_towns_with_a_depot_each_get_a_vehicle_each():
    town = scatter(20, 2000)
    city = City(np.vstack([town, town + (60_000, 0)]), depots=[(0, 0), (60_000, 0)])
    routes = plan(city, Settings(capacity=50, effort="quick")).routes
    assert {(route.depot, frozenset(route.stops.tolist())) for route in routes} == {
        (0, frozenset(range(20))),
        (1, frozenset(range(20, 40))),
    }


def test_of_equally_short_ways_the_one_that_was_timed_is_drawn():
    for fast, slow in (((0, 1000), (1000, 0)), ((1000, 0), (0, 1000))):
        roads = [road((0, 0), fast, (1000, 1000), speed=40), road((0, 0), slow, (1000, 1000), speed=4)]
        (route,) = plan(City([(1000, 1000)], depots=(0, 0), roads=roads), Settings(capacity=1, shift=0.2)).routes
        assert route.hours == pytest.approx(4 / 40)


def test_a_farther_depot_is_taken_if_only_it_fits_the_shift_also_in_pricing():
    roads = [road((0, 0), (1000, 0), speed=1), road((1000, 0), (3000, 0), speed=40)]
    city, settings = City([(1000, 0)], depots=[(0, 0), (3000, 0)], roads=roads), Settings(capacity=1, shift=1)
    assert plan(city, settings).km == price(city, settings, {"a": [0]}).km == pytest.approx(4)


def test_each_kept_name_goes_to_a_route_that_has_its_stops():
    shops = [(x, y) for x in (-500, 500) for y in (0, 100, 200, 300)]
    city = City(shops, depots=(-600, 0), barriers=[line((0, -5000), (0, 5000))])
    routes = plan(city, Settings(capacity=9, effort="quick"), keep={"a": [0, 1, 4, 5], "b": [2, 3, 6, 7]}).routes
    assert sorted(route.name for route in routes) == ["a", "b"]


def test_work_that_cannot_be_evened_gets_a_warning():
    city = City([(100, 0), (200, 0), (300, 0), (400, 0)], demand=[3, 1, 1, 1], depots=(0, 0))
    assert [each.code for each in plan(city, Settings(capacity=3, even="stops", effort="quick")).warnings] == ["uneven"]
