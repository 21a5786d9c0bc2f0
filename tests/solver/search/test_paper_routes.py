import csv
import itertools

import numpy as np
import pytest
from barrier_routes.solver import City, Settings, plan
from barrier_routes.solver.engine import PLAIN
from barrier_routes.solver.progress import Progress
from barrier_routes.solver.search.cluster.kmeans import assign, capacitated_kmeans
from barrier_routes.solver.search.sequence.tour import shortest_tour
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist
from synthetic import scatter


def length(cost, order):
    return sum(cost[a][b] for a, b in zip(order, [*order[1:], order[0]]))


@given(st.integers(0, 10**6), st.integers(3, 8), st.booleans())
def test_lin_kernighan_equals_brute_force_on_tiny_cases(seed, size, one_way):
    xy = scatter(size, seed=seed)
    cost = (cdist(xy, xy) + one_way * np.random.default_rng(seed).integers(0, 2000, (size, size))).astype(int)
    np.fill_diagonal(cost, 0)
    order = shortest_tour(cost, PLAIN, 0, Progress()).tolist()
    assert sorted(order) == list(range(size))
    assert length(cost, order) == min(length(cost, [0, *rest]) for rest in itertools.permutations(range(1, size)))


def test_lin_kernighan_is_within_one_percent_on_tsplib(shared_data):
    gaps = []
    for row in csv.DictReader((shared_data / "tsp/optima.csv").read_text().splitlines()):
        text = (shared_data / f"tsp/{row['name']}.tsp").read_text().split("NODE_COORD_SECTION")[1].split("EOF")[0]
        xy = np.array(text.split(), dtype=float).reshape(-1, 3)[:, 1:]
        cost = (cdist(xy, xy) + 0.5).astype(int)
        gaps.append(length(cost, shortest_tour(cost, PLAIN, 0, Progress())) / int(row["optimum"]) - 1)
    assert len(gaps) >= 5 and min(gaps) >= 0 and np.mean(gaps) <= 0.01


@given(st.integers(0, 10**6))
def test_the_heap_assigns_as_the_papers_sort_of_all_pairs_does(seed):
    xy, centres = scatter(60, seed=seed), scatter(5, seed=seed + 1)
    demand = np.random.default_rng(seed).integers(1, 10, 60)
    label, room = [-1] * 60, [55] * 5
    for pair in cdist(xy, centres).argsort(axis=None):
        retailer, centre = divmod(pair, 5)
        if label[retailer] < 0 and demand[retailer] <= room[centre]:
            label[retailer], room[centre] = centre, room[centre] - demand[retailer]
    assert assign(xy, demand, centres, 55, 99).tolist() == label


def test_a_centre_is_added_for_those_left_over():
    # 18 / 10 gives k = 2, but no two of them fit one vehicle.
    clusters = capacitated_kmeans(scatter(3), np.array([6, 6, 6]), 10, 99, 2, 0, Progress())
    assert sorted(cluster.tolist() for cluster in clusters) == [[0], [1], [2]]


@pytest.mark.parametrize("method", ["paper", "best"])
def test_the_three_costs_by_hand(method):
    # A 3-4-5 triangle of 12 km. Both stops are 2 km from their centroid.
    result = plan(City([(3000, 0), (3000, 4000)], depots=(0, 0)), Settings(capacity=2, method=method, no_numba=True))
    assert (result.km, result.spread_km) == pytest.approx((12, 4))
    assert (result.travel_cost, result.vehicle_cost, result.spread_cost, result.total_cost) == pytest.approx(
        (18, 100, 2, 120)
    )
