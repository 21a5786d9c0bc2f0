"""A search so brief that it leaves the paper's clusters unsequenced."""

import numpy as np
import pytest
from barrier_routes.solver import City, Settings, plan
from barrier_routes.solver.engine import PLAIN
from barrier_routes.solver.improve import budget
from barrier_routes.solver.problem.region import RegionProblem
from barrier_routes.solver.progress import Progress
from barrier_routes.solver.sequence.tour import mended_tour, tour_cost
from synthetic import scatter, street_grid


@pytest.fixture(autouse=True)
def as_in_a_big_city(monkeypatch):
    monkeypatch.setitem(budget.FEWEST_STEPS, "quick", 0)


def town(seed, **layers):
    return City(scatter(400, seed=seed), np.random.default_rng(seed).integers(1, 99, 400), (900, 900), **layers)


@pytest.mark.parametrize("layers", [{}, {"roads": street_grid(10, 400, one_way=True)}], ids=["straight", "roads"])
def test_it_beats_the_papers_method_mostly_without_running_it(layers, monkeypatch):
    sequenced, calls = RegionProblem.sequence_and_count_shifts, []
    papers = [plan(town(seed, **layers), Settings(capacity=2200, method="paper")) for seed in range(4)]
    monkeypatch.setattr(RegionProblem, "sequence_and_count_shifts", lambda *each: calls.append(1) or sequenced(*each))
    for seed, paper in enumerate(papers):
        best = plan(town(seed, **layers), Settings(capacity=2200, effort="quick"))
        assert best.total_cost < paper.total_cost and len(best.routes) <= len(paper.routes)
        assert sorted(stop for route in best.routes for stop in route.stops) == list(range(400))
        assert max(route.load for route in best.routes) <= 2200
    assert len(calls) <= 2


def test_it_gives_the_same_plan_with_numba_and_without():
    city = town(0, roads=street_grid(10, 400, one_way=True))
    plans = [plan(city, Settings(capacity=2200, effort="quick", no_numba=is_off)) for is_off in (False, True)]
    compiled, plain = ([route.stops.tolist() for route in each.routes] for each in plans)
    assert compiled == plain


def test_a_light_polish_undoes_a_lap_of_a_one_way_ring():
    place = np.array([0, 1, 2, 6, 7, 3, 4, 5, *range(8, 20)])
    cost = (place - place[:, None]) % 20
    assert tour_cost(cost, np.arange(20)) == 40
    assert place[mended_tour(cost, PLAIN, 0, Progress())].tolist() == list(range(20))
