"""What strict regions cost, and the thresholds that are suggested against it."""

import numpy as np
import pytest
from barrier_routes.solver import City, InputError, Settings, divide, plan
from barrier_routes.solver.model.given_route import GivenRoute
from barrier_routes.solver.planning.dividing import divide_city
from barrier_routes.solver.planning.plan import plan_routes
from barrier_routes.solver.progress import Progress
from synthetic import line, road, scatter


def strips(counts, barriers, **more):
    """A row of regions 1 km wide. Each of `barriers` holds the details of the line before the next."""
    xy = np.vstack([scatter(count, 900, seed=k) + (1000 * k + 50, 0) for k, count in enumerate(counts)])
    lines = [line((1000 * k, -900), (1000 * k, 1900), **details) for k, details in enumerate(barriers, 1)]
    return City(xy, None, (500, 450), lines, [(1000 * k, 450) for k in range(1, len(counts))], **more)


def cost_warnings(city, **settings):
    found = plan(city, Settings(**{"capacity": 20, "method": "paper", **settings})).warnings
    return [each for each in found if each.code in ("regions_cost_vehicles", "pockets")]


def test_one_warning_gives_the_count_and_both_remedies():
    # 2 + 2 + 1 + 1 vehicles, where 46 shops fill 3.
    city = strips([21, 21, 2, 2], [{"w": 900}] * 3)
    (warning,) = cost_warnings(city)
    assert "cost 3 of these 6 vehicles" in warning.message
    assert "--cross-to-save 25" in warning.message and "--suggest" in warning.message
    assert dict(warning.remedies) == {"cross_to_save": 25, "suggest": True}
    assert cost_warnings(city, cross_to_save=25, method="best", effort="quick") == []


def test_a_locked_route_counts_among_the_vehicles():
    divided = divide_city(strips([21, 21, 2, 2], [{"w": 900}] * 3), Settings(capacity=20, method="paper"), Progress())
    found = plan_routes(divided, Progress(), (), [GivenRoute("A", [44, 45])]).plan
    (warning,) = (each for each in found.warnings if each.code == "regions_cost_vehicles")
    assert len(found.routes) == 6 and "cost 2 of these 6" in warning.message and "suggest" not in dict(warning.remedies)


def test_one_vehicle_in_twenty_is_no_warning():
    assert cost_warnings(strips([190, 190], [{"w": 900}])) == []
    assert len(cost_warnings(strips([170, 190], [{"w": 900}]))) == 1


def test_a_region_that_is_not_served_does_not_count():
    city = strips([30, 2, 2], [{"w": 900}] * 2, roads=[road((0, 450), (900, 450))])
    assert cost_warnings(city) == []


def test_the_weak_barriers_go_and_the_strong_one_stays():
    # Four regions of 25 need 8 vehicles, two of 50 need 6, and the load fills 5.
    city = strips([25] * 4, [{"w": 400}, {"w": 2000}, {"w": 400}])
    division = divide(city, Settings(capacity=20, suggest=True))
    found = division.suggested
    assert [region.retailers.tolist() for region in sorted(division.regions, key=lambda each: each.retailers[0])] == [
        list(range(50)),
        list(range(50, 100)),
    ]
    assert (found.regions_before, found.vehicles_before, found.vehicles, found.vehicles_undivided) == (4, 8, 6, 5)
    same = divide(city, Settings(max_detour=found.max_detour, merge_below=found.merge_below))
    assert (same.region_of == division.region_of).all()


def test_a_value_that_was_set_is_kept():
    city = strips([25] * 4, [{"w": 400}, {"w": 2000}, {"w": 400}])
    by_merging = divide(city, Settings(capacity=20, suggest=True, max_detour=350)).suggested
    by_detour = divide(city, Settings(capacity=20, suggest=True, merge_below=3)).suggested
    assert (by_merging.max_detour, by_merging.merge_below, by_merging.vehicles) == (350, 26, 6)
    assert (by_detour.max_detour, by_detour.merge_below, by_detour.vehicles) == (450, 3, 6)


def test_a_suggestion_never_merges_across_a_forced_line():
    city = strips([21, 2, 2, 2], [{"must": True}] * 3)
    assert len(divide(city, Settings(capacity=20, suggest=True)).regions) == 4


def test_a_suggestion_needs_the_capacity():
    with pytest.raises(InputError, match="capacity"):
        divide(strips([5], []), Settings(suggest=True))
