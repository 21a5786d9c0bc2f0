"""Routes that step over borders to save vehicles."""

import numpy as np
import pytest
from barrier_routes.solver import City, Settings, plan, price
from barrier_routes.solver.cache import StageCache
from barrier_routes.solver.model.given_route import GivenRoute
from barrier_routes.solver.planning.dividing import divide_city
from barrier_routes.solver.planning.plan import plan_routes
from barrier_routes.solver.progress import Progress
from barrier_routes.solver.search import machine
from hypothesis import given
from hypothesis import strategies as st
from shapely.geometry import LineString, MultiPoint
from synthetic import line, scatter, street_grid, strips, two_banks

RIVER = ((2020, -900), (2020, 4900))
RAILWAY = ((-900, 1520), (4900, 1520))
BRIDGES = [(2020, 500), (2020, 3000), (1000, 1520), (3000, 1520)]


def quick(**settings):
    return Settings(**{"effort": "quick", **settings})


def routes_of(result):
    return {route.name: route.stops.tolist() for route in result.routes}


def steps_of(result):
    """Each step's way, as a line."""
    for route in result.routes:
        for place in np.flatnonzero(np.diff(result.division.region_of[route.stops])):
            yield LineString(route.path[route.visits[place] : route.visits[place + 1] + 1])


@pytest.mark.parametrize(("step_price", "routes"), [(None, 2), (0, 1), (25, 1), (100, 1), (101, 2)])
def test_a_step_is_taken_where_it_saves_more_than_its_price(step_price, routes):
    # Strict: 200 + 1.5 × 1.4 km + 0.5 × 0.2 km = 202.2. One route: 100 + 1.5 × 1 km + 0.5 × 0.6 km = 101.8.
    result = plan(two_banks(w=900), quick(capacity=4, cross_to_save=step_price))
    assert (len(result.routes), result.steps) == (routes, 2 - routes)
    assert result.total_cost == pytest.approx({1: 101.8, 2: 202.2}[routes], abs=0.01)
    assert not any(route.problems for route in result.routes)


@pytest.mark.parametrize(
    ("city", "more"),
    [(two_banks(must=True), {}), (two_banks(crossings=None), {}), (two_banks(w=900), {"method": "paper"})],
    ids=["forced", "no way over", "paper"],
)
def test_where_no_step_is_taken(city, more):
    assert plan(city, quick(capacity=4, cross_to_save=0, **more)).steps == 0


def test_pricing_flags_only_a_step_that_is_not_allowed():
    def problems(city, **more):
        (route,) = price(city, quick(capacity=4, **more), {"a": [0, 1, 2, 3]}).routes
        assert route.steps == 1
        return route.problems

    assert problems(two_banks(w=900)) == problems(two_banks(must=True), cross_to_save=25) == ("straddles",)
    assert problems(two_banks(w=900), cross_to_save=25) == ()


@given(
    seed=st.integers(0, 10**6),
    count=st.integers(2, 120),
    depots=st.integers(1, 2),
    on_roads=st.booleans(),
    forced=st.booleans(),
    keeps=st.booleans(),
    step_price=st.sampled_from([0, 25, 1e9]),
    limits=st.fixed_dictionaries(
        {
            "capacity": st.sampled_from([12, 70, 1000]),
            "max_stops": st.sampled_from([None, 25]),
            "shift": st.sampled_from([None, 0.8]),
            "service_min": st.sampled_from([0, 2]),
            "even": st.sampled_from([None, None, "stops", "time"]),
            "km_cost": st.sampled_from([1.5, 0]),
            "spread_cost": st.sampled_from([0.5, 0]),
        }
    ),
)
def test_steps_keep_every_rule_and_never_cost_more(seed, count, depots, on_roads, forced, keeps, step_price, limits):
    xy, demand = scatter(count, seed=seed), np.random.default_rng(seed).integers(0, 7, count)
    barriers = [line(*RIVER, w=900), line(*RAILWAY, must=True) if forced else line(*RAILWAY, w=900)]
    homes = [(510, 510), (3300, 3300)][:depots]
    city = City(xy, demand, homes, barriers, BRIDGES, street_grid(8, 500, one_way=True) if on_roads else ())
    keep = {f"r{k}": np.flatnonzero(xy[:, 1] // 1000 == k).tolist() for k in range(3)} if keeps else None
    strict, result = (plan(city, quick(cross_to_save=each, **limits), keep=keep) for each in (None, step_price))

    assert strict.steps == 0 and not list(steps_of(strict))
    assert result.total_cost + step_price * result.steps <= strict.total_cost + 1e-9
    assert result.unserved.keys() == strict.unserved.keys()
    assert sorted([*result.unserved, *sum(routes_of(result).values(), [])]) == list(range(count))
    assert len(routes_of(result)) == len(result.routes)
    for route in result.routes:
        regions = result.division.region_of[route.stops].tolist()
        assert regions.count(route.region) == max(map(regions.count, regions))
        assert demand[route.stops].sum() <= limits["capacity"] and len(route.stops) <= (limits["max_stops"] or count)
        assert route.hours <= (limits["shift"] or 99) + 1e-6 and "straddles" not in route.problems
    ways = list(steps_of(result))
    assert len(ways) == result.steps
    for way in ways:
        assert not (forced and way.intersects(LineString(RAILWAY)))
        for met in (way.intersection(LineString(each)) for each in (RIVER, RAILWAY) if not on_roads):
            for place in () if met.is_empty else getattr(met, "geoms", [met]):
                assert place.distance(MultiPoint(BRIDGES)) < 1


def test_a_remainder_is_passed_along_a_chain():
    # 4.5 + 20 + 4.5 loads: the two halves can meet only by way of the middle region, which has no room.
    result = plan(strips([180, 800, 180]), quick(capacity=40, cross_to_save=25))
    assert (len(result.routes), result.steps) == (29, 2)


def test_both_paths_and_any_number_of_threads_take_the_same_steps(monkeypatch):
    city, terms = strips([50, 70, 3, 45, 66]), {"capacity": 40, "cross_to_save": 10}
    plain = plan(city, quick(no_numba=True, **terms))
    monkeypatch.setattr(machine, "thread_count", lambda: 3)
    assert routes_of(plan(city, quick(**terms))) == routes_of(plain) and len(plain.routes) == 6


def test_a_kept_route_keeps_its_step():
    city, settings = strips([50, 70, 45, 66]), quick(capacity=40, cross_to_save=10)
    today = plan(city, settings)
    again = plan(city, settings, keep=routes_of(today))
    stayed = sum(len(set(stops) & set(routes_of(today).get(name, ()))) for name, stops in routes_of(again).items())
    assert today.steps and len(again.routes) == len(today.routes) and stayed >= 0.97 * 231


def test_a_locked_route_stays_and_the_rest_step_round_it():
    divided = divide_city(strips([60, 60]), quick(capacity=40, cross_to_save=10), Progress())
    result = plan_routes(divided, Progress(), (), [GivenRoute("mine", range(40))]).plan
    assert routes_of(result)["mine"] == list(range(40)) and (len(result.routes), result.steps) == (3, 1)


def test_planning_again_reuses_the_strict_routes_and_equals_a_fresh_plan():
    cache = StageCache()

    def planned(city, **more):
        return plan_routes(divide_city(city, quick(capacity=40, **more), Progress(), cache=cache), Progress())

    planned(strips([50, 70, 45, 66]))
    assert planned(strips([50, 70, 45, 66]), cross_to_save=10).notes["regions_reused"] == 4
    again, notes = planned(strips([50, 70, 45, 60]), cross_to_save=10)
    assert notes["regions_reused"] == 3
    assert routes_of(again) == routes_of(plan(strips([50, 70, 45, 60]), quick(capacity=40, cross_to_save=10)))
