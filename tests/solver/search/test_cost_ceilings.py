"""Ceilings on the cost of fixed synthetic towns. Each lies between the search's cost and its cost without a phase."""

import pytest
from barrier_routes.solver.search.budget import FEWEST_ITERATIONS
from search_phases import OFF, alike, score, switched_off, with_a_week, with_hours

QUICK = {"effort": "quick", "no_numba": True}
ALL_DAY = {"depot_hours": "06:00-20:00", **QUICK}
# The town, the search's iterations, the ceiling, and the phases without any one of which it is broken.
CEILINGS = [
    (alike(2, 300, 60, spread_cost=0, vehicle_cost=0, **QUICK), 100, 1157, ["plain start"]),
    (alike(3, 150, 31, **QUICK), 1000, 6440, ["plain shedding", "plain cooling"]),
    (alike(1, 600, 3300, vehicle_cost=0, **QUICK), 100, 1133, ["plain polish"]),
    (with_hours(2, 150, **QUICK), 2000, 1020, ["growing", "cooling"]),
    (alike(2, 300, 500, **ALL_DAY), 300, 1305, ["compact start"]),
    (alike(3, 120, 100, **ALL_DAY), 1000, 1680, ["shedding", "squeezing in"]),
    (with_a_week(3, 150, **QUICK), 1000, 1500, ["territories", "cooling evenly"]),
    (with_a_week(4, 60, [(0, 0), (6000, 7000), (12_000, 9000)], **QUICK), 1000, 785, ["choosing depots"]),
    (with_hours(4, 200, (3, 3), 2, 25, **QUICK), 1000, 18_500, ["handing over", "hiring", "serving more"]),
    (with_hours(8, 200, (2, 5), 2, 25, **QUICK), 1000, 1300, ["starting again"]),
    (with_hours(1, 300, trips=2, no_numba=True), 600, 1580, ["bulk"]),
]


@pytest.mark.parametrize(("town", "iterations", "ceiling", "phases"), CEILINGS, ids=[each[3][0] for each in CEILINGS])
def test_the_cost_is_under_its_ceiling_only_with_every_phase(town, iterations, ceiling, phases, monkeypatch):
    monkeypatch.setitem(FEWEST_ITERATIONS, "quick", iterations)
    assert score(*town) <= ceiling
    for phase in phases:
        with switched_off(phase):
            assert score(*town) > ceiling, phase


def test_every_phase_has_a_ceiling():
    assert sorted(phase for *_, phases in CEILINGS for phase in phases) == sorted(OFF)
