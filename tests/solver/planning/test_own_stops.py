"""For any mix of features, a plan's own stops give that plan again, and the order of the vehicles' rows is nothing."""

from dataclasses import replace

import pytest
from barrier_routes.solver import plan, price
from barrier_routes.solver.search import budget
from hypothesis import given
from hypothesis import strategies as st
from mixed_plans import mixed_input, planned
from pytest import approx

MIXES = (
    st.integers(0, 10**6),
    st.integers(1, 24),
    st.sampled_from(["plain", "day", "day", "week"]),
    st.sampled_from([{}, {"max_area": 0, "max_retailers": 8}, {"method": "paper"}]),
    st.sampled_from([{}, {"cross_to_save": 5}, {"even": "stops"}, {"walk": 200, "park_min": 2}]),
)


@pytest.fixture(autouse=True, scope="module")
def short_searches():
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(budget.FEWEST_ITERATIONS, "quick", 200)
        yield


def assert_same(one, other):
    words = ("name", "region", "vehicle", "type", "driver", "day", "trip", "depot", "problems")
    figures = ("stops", "arrivals", "waits", "service", "late", "leaves", "returns", "rest", "km", "load", "cost")
    assert len(one.routes) == len(other.routes)
    for route, again in zip(one.routes, other.routes):
        assert [getattr(again, name) for name in words] == [getattr(route, name) for name in words]
        for name in figures:
            assert getattr(again, name) == approx(getattr(route, name), abs=1e-7), (route.name, name)
    assert other.unserved == one.unserved and other.total_cost == approx(one.total_cost)


@given(*MIXES)
def test_pricing_a_plans_own_stops_gives_that_plan(seed, count, kind, regions, more):
    city, settings = mixed_input(seed, count, kind, regions, more)
    if found := planned(city, settings):
        known = {
            f"{name}s": {each.name: getattr(each, name) for each in found.routes} for name in ("vehicle", "day", "trip")
        }
        stops, depots = ({each.name: getattr(each, name) for each in found.routes} for name in ("stops", "depot"))
        assert_same(found, price(city, settings, stops, **known, depots=depots))
        # The plan has chosen the depots as pricing does.
        assert_same(found, price(city, settings, stops, **known))


@given(*MIXES)
def test_reordering_the_vehicles_rows_changes_nobodys_work(seed, count, kind, regions, more):
    city, settings = mixed_input(seed, count, "day" if kind == "plain" else kind, regions, more)
    if found := planned(city, settings):
        assert_same(found, plan(replace(city, vehicles=city.vehicles[::-1]), settings))
        labels = {(route.vehicle, route.type, route.driver, route.capacity) for route in found.routes}
        assert len(labels) == found.vehicles
