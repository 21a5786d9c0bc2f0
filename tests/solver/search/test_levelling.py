"""Levelling brings loads within a vehicle, and moves only the stops that are free to move."""

import numpy as np
import pytest
from barrier_routes.solver.search.cluster.levelling import levelled
from hypothesis import given
from hypothesis import strategies as st
from synthetic import scatter


def in_a_row(count):
    return np.column_stack([100.0 * np.arange(count), np.zeros(count)])


def test_an_excess_is_passed_through_a_full_load_to_one_with_room():
    # Loads of 6, 4 and 2 quarters stand in a row. Two stops pass each border.
    label = np.repeat([0, 1, 2], [6, 4, 2])
    found = levelled(in_a_row(12), np.full(12, 0.25), label, np.ones(12, dtype=bool))
    assert found.tolist() == [0] * 4 + [1] * 4 + [2] * 4


def test_stops_are_exchanged_where_none_fits_alone():
    # The loads are 1.1 and 0.9. Only 0.6 for 0.5, or 0.5 for 0.4, makes both 1.
    share = np.array([0.5, 0.6, 0.5, 0.4])
    found = levelled(in_a_row(4), share, np.array([0, 0, 1, 1]), np.ones(4, dtype=bool))
    assert np.bincount(found, share) == pytest.approx([1, 1])


@pytest.mark.parametrize("count", [1150, 1190, 1200])
def test_equal_stops_end_within_the_vehicles_that_they_fill(count):
    xy = scatter(count, 5000, seed=count)
    cell = (xy[:, 0] // 1000 * 4 + xy[:, 1] // 1250).astype(int)
    found = levelled(xy, np.full(count, 1 / 60), cell, np.ones(count, dtype=bool))
    assert np.bincount(cell).max() > 60 >= np.bincount(found).max()


@given(st.integers(1, 40), st.integers(1, 6), st.sampled_from([0, 3, 1000]), st.integers(0, 999))
def test_pinned_stops_stay_and_no_load_is_added(count, loads, side, seed):
    rng = np.random.default_rng(seed)
    xy, share = rng.integers(0, side + 1, (count, 2)).astype(float), rng.uniform(0.01, 0.6, count)
    label, is_free = np.unique(rng.integers(0, loads, count), return_inverse=True)[1], rng.random(count) < 0.7
    found = levelled(xy, share, label, is_free)
    assert (found[~is_free] == label[~is_free]).all() and set(found) <= set(label)
