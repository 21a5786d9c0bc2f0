"""No closure invents a region."""

import numpy as np
import pytest
from barrier_routes.solver import Barrier, City, divide
from hypothesis import given
from hypothesis import strategies as st
from shapely.geometry import LineString, box
from shapely.ops import unary_union
from synthetic import line, scatter

AREA = box(0, 0, 4000, 4000)


def sizes(division):
    return sorted(len(region.retailers) for region in division.regions)


def corner_town(in_corner, height, *others):
    """A stream comes up from the south edge, 1,000 m from the east one. A street leads east from its end."""
    stream = line((3000, -9), (3000, height), name="stream", w=900)
    street = line((3000, height), (4009, height), name="street", w=100)
    corner = [(3020, 20 + 10 * k) for k in range(in_corner)]
    facing = [(2980, 20 + 10 * k) for k in range(20)]
    shops = np.vstack([corner, facing, scatter(20, 900, 4000)])
    return City(shops, barriers=[stream, street, *others], area=AREA)


def test_a_small_region_that_is_mostly_closure_is_reopened():
    # 1,000 m of closure to 800 m of stream.
    division = divide(corner_town(14, 800))
    assert sizes(division) == [54]
    assert {(each.name, each.role, each.loose) for each in division.borders} == {
        ("stream", "must", True),
        ("street", "unused", False),
    }


@pytest.mark.parametrize(("in_corner", "height"), [(15, 800), (14, 2500)])
def test_a_larger_region_or_a_longer_barrier_keeps_its_closure(in_corner, height):
    division = divide(corner_town(in_corner, height))
    assert sizes(division) == [in_corner, 40]
    assert not any(border.loose for border in division.borders)


def test_reopening_leaves_other_walls_standing():
    division = divide(corner_town(14, 800, line((1000, -9), (1000, 4009), name="river", w=900)))
    assert sizes(division) == [20, 34]
    assert {border.name for border in division.borders if border.loose} == {"stream"}


def length_along(region, division, role):
    lines = unary_union([border.geometry.buffer(0.01) for border in division.borders if border.role == role])
    return 0 if lines.is_empty else region.geometry.boundary.intersection(lines).length


@given(st.integers(0, 10**6))
def test_no_small_region_is_bounded_more_by_closures_than_by_barriers(seed):
    rng = np.random.default_rng(seed)
    paths = [rng.uniform(0, 4000, 2) + np.cumsum(rng.normal(0, 500, (3, 2)), axis=0) for _ in range(rng.integers(1, 9))]
    barriers = [Barrier(LineString(xy), w=rng.choice([None, None, 100])) for xy in paths]
    shops = scatter(rng.integers(5, 200), seed=seed)
    division = divide(City(shops, barriers=barriers))
    assert sum(sizes(division)) == len(shops)
    for region in division.regions:
        if len(region.retailers) < 15:
            assert length_along(region, division, "close") <= length_along(region, division, "must")
