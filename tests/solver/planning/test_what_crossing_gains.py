"""Each phase of crossing earns its place, and a plan that crosses says truly what it has saved or bought."""

from dataclasses import replace

import numpy as np
import pytest
from barrier_routes.solver import City, Settings, plan
from barrier_routes.solver.model.given_route import GivenRoute
from barrier_routes.solver.planning.dividing import divide_city
from barrier_routes.solver.planning.given.routes import as_given
from barrier_routes.solver.planning.plan import plan_routes
from barrier_routes.solver.progress import Progress
from barrier_routes.solver.routing.vehicle_day import VehicleDay, stops_of
from synthetic import line, strips, two_banks
from synthetic_days import any_day, as_input

CROSSING = Settings(effort="quick", cross_to_save=25)


def counties(seed, power=1):
    """Nine regions of 6 km square, each with a town and some shops in the country. Demands are 1 to 9, to a power."""
    rng, xy = np.random.default_rng(seed), []
    for corner in np.array([(x, y) for x in (0, 6000, 12_000) for y in (0, 6000, 12_000)]):
        town = rng.uniform(1000, 5000, 2) + rng.normal(0, 250, (rng.integers(100, 300), 2))
        xy += [corner + town.clip(100, 5900), corner + rng.uniform(100, 5900, (rng.integers(10, 40), 2))]
    rivers = [line((x, -900), (x, 18_900), w=900) for x in (6000, 12_000)]
    rivers += [line((-900, y), (18_900, y), w=900) for y in (6000, 12_000)]
    bridges = [at for a in (6000, 12_000) for b in range(1500, 18_000, 3000) for at in ((a, b), (b, a))]
    xy = np.vstack(xy).round()
    return City(xy, rng.integers(1, 10, len(xy)) ** power, (9000, 9000), rivers, bridges)


def planned(city, settings, keep=()):
    return plan_routes(divide_city(city, settings, Progress()), Progress(), keep)


@pytest.mark.parametrize(
    ("city", "limits", "ceiling"),
    [
        # It costs 5,331: 20 more without chains, 30 with one tree, and 10 without groups.
        (counties(6), {"capacity": 300}, 5333),
        # It costs 4,548: 28 more if heavy loads are not levelled.
        (counties(1), {"capacity": 300}, 4562),
        # It costs 5,715: 90 more if chains are chosen without sketches.
        (counties(7), {"capacity": 300}, 5750),
        # It costs 7,530: 109 more without a second choice, as the first counts on days that the shift does not allow.
        (counties(14, power=3), {"capacity": 9000, "shift": 2, "service_min": 2}, 7580),
        # It costs 7,469, with the shift as the limit that fills first.
        (counties(4, power=3), {"capacity": 9000, "shift": 2.5, "service_min": 2}, 7540),
    ],
    ids=["chains, trees and groups", "levelling", "sketches", "a second choice", "a shift"],
)
def test_the_cost_with_the_price_of_steps_stays_under_a_ceiling(city, limits, ceiling):
    result = plan(city, replace(CROSSING, **limits))
    assert not result.unserved and result.total_cost + 25 * result.steps < ceiling


@pytest.mark.parametrize(("seed", "ceiling"), [(2, 4630), (6, 5430)])
def test_routes_that_step_today_are_brought_up_to_date_whole(seed, ceiling):
    # Each route gains a shop. The first costs 4,584: 93 more if today's routes are only cut at the borders.
    city, settings = counties(seed), replace(CROSSING, capacity=300)
    result = plan(city, settings, keep={route.name: route.stops[1:].tolist() for route in plan(city, settings).routes})
    assert result.total_cost + 25 * result.steps < ceiling


def test_a_region_too_large_for_one_search_still_takes_a_remainder_in():
    # 3,430 shops fill 34.3 vans and 40 fill 0.4: apart they need 36, together 35.
    city, settings = strips([3430, 40]), replace(CROSSING, capacity=100, max_retailers=5000)
    result = plan(city, settings)
    assert (len(result.routes), result.steps, len(result.unserved)) == (35, 1, 0)


def test_work_is_made_even_again_after_a_handover():
    # 215 stops on six vans are 36 each. The band is 4% either way.
    result = plan(strips([90, 125]), replace(CROSSING, capacity=40, even="stops"))
    assert len(result.routes) == 6 and np.ptp([len(route.stops) for route in result.routes]) <= 4


def test_a_limited_fleet_saves_a_vehicle():
    city = replace(strips([15, 15]), vehicles=[{"capacity": 10, "count": 4}])
    result, notes = planned(city, replace(CROSSING, no_numba=True))
    assert (len(result.routes), result.steps, notes["saved_by_steps"]["routes"]) == (3, 1, 1)


@pytest.mark.parametrize(
    ("fleet", "settings", "keep", "saved"),
    [
        # Strict: 200 + 1.5 × 1.4 km + 0.5 × 0.2 km = 202.2. One route: 100 + 1.5 × 1 km + 0.5 × 0.6 km = 101.8.
        ((), {"capacity": 4}, (), (1, 100.4, 0, None)),
        # The one van's strict route has the near bank: 100 + 1.5 × 0.4 km + 0.5 × 0.1 km = 100.65.
        ([{"capacity": 4, "count": 1}], {}, (), (0, -1.15, 2, "service")),
        # Strict: 1.5 × 1.4 km + 1.7 × 0.2 km = 2.44. Today's route: 1.5 × 1 km + 1.7 × 0.6 km = 2.52.
        (
            (),
            {"capacity": 4, "vehicle_cost": 0, "spread_cost": 1.7},
            [GivenRoute("a", [0, 1, 2, 3])],
            (1, -0.08, 0, "stillness"),
        ),
    ],
    ids=["a vehicle", "more served", "fewer moved"],
)
def test_what_is_saved_or_bought(fleet, settings, keep, saved):
    city = replace(two_banks(w=900), vehicles=fleet)
    result, notes = planned(city, replace(CROSSING, no_numba=True, **settings), keep)
    routes, cost, served, bought = saved
    expected = {"routes": routes, "total_cost": pytest.approx(cost, abs=0.01), "served": served, "bought": bought}
    assert result.steps == 1 and notes["saved_by_steps"] == expected


def test_dearer_days_that_buy_nothing_give_way_to_the_strict_ones(monkeypatch):
    def on_one_route(searcher, strict, progress):
        return [VehicleDay.of_one_trip(0, np.sort(stops_of(strict)))]

    monkeypatch.setattr("barrier_routes.solver.planning.plan.cross_borders", on_one_route)
    result, notes = planned(two_banks(w=900), replace(CROSSING, capacity=4, vehicle_cost=0, spread_cost=5))
    assert result.steps == 0 and notes["saved_by_steps"] == {"routes": 0, "total_cost": 0, "served": 0, "bought": None}


@pytest.mark.usefixtures("brief_searches")
@pytest.mark.parametrize("seed", range(12))
def test_with_hours_and_a_fleet_the_saving_is_against_the_plan_in_strict_regions(seed):
    river, bridges = line((6000, -900), (6000, 12_900), w=900), [(6000, 3000), (6000, 9000)]
    day = any_day(seed, 25, cycle=3 if seed % 3 == 0 else None)
    city, settings = as_input(day, [river], bridges, effort="quick", no_numba=True)
    keep = as_given(planned(city, settings).plan)[1:] if seed % 2 else ()
    strict, (result, notes) = (
        planned(city, settings, keep).plan,
        planned(city, replace(settings, cross_to_save=25), keep),
    )
    saved = notes["saved_by_steps"]
    assert saved["total_cost"] == pytest.approx(strict.total_cost - result.total_cost, abs=1e-6)
    assert saved["served"] == len(strict.unserved) - len(result.unserved)
    assert saved["total_cost"] >= 25 * result.steps - 1e-6 or saved["bought"]
