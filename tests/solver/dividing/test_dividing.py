import numpy as np
import pytest
from barrier_routes.solver import Barrier, City, Settings, divide
from hypothesis import example, given
from hypothesis import strategies as st
from shapely.geometry import LineString, MultiLineString, Point, box
from shapely.ops import unary_union
from synthetic import companions, line, scatter, street_grid


def sizes(division):
    return sorted(len(region.retailers) for region in division.regions)


def strips(*counts):
    """A region of 33 km² in upright strips of 1,100 m, with so many retailers in each."""
    return np.vstack([scatter(count, 1000, 6000, k) + (1100 * k + 50, 0) for k, count in enumerate(counts)])


def uprights(*detours):
    return [line((1100 * k, -50), (1100 * k, 6050), name=f"line {k}", w=w) for k, w in enumerate(detours, 1)]


PAPERS_AREA = box(0, 0, 5500, 6000)


def test_the_papers_worked_example():
    # West of the four lines: 1,121; 1,306; 1,532; and 1,667, which is exactly half.
    city = City(strips(1121, 185, 226, 135, 1667), barriers=uprights(280, 240, 200, 160), area=PAPERS_AREA)
    division = divide(city, Settings(balance="333"))
    assert sizes(division) == [1532, 1802]
    (split,) = division.regions[0].splits
    assert [(cut.name, cut.n1, cut.n2, cut.verdict) for cut in split.cuts] == [
        ("line 1", 2213, 1121, "uneven"),
        ("line 2", 2028, 1306, "uneven"),
        ("line 3", 1802, 1532, "balanced"),
    ]
    assert [border.name for border in division.borders if border.role == "split"] == ["line 3"]


def test_of_equal_lines_the_more_even_comes_first():
    city = City(strips(1121, 185, 226, 135, 1667), barriers=uprights(200, 200, 200, 200), area=PAPERS_AREA)
    assert sizes(divide(city, Settings(balance="333"))) == [1667, 1667]


def test_with_no_line_within_the_balance_the_most_even_is_taken():
    city = City(strips(1121, 185, 226, 135, 1667), barriers=uprights(280, 240), area=PAPERS_AREA)
    division = divide(city, Settings(balance="333"))
    assert (sizes(division), division.regions[0].splits[0].cuts[-1].verdict) == ([1306, 2028], "most_even")


@pytest.mark.parametrize(("max_area", "max_retailers", "regions"), [(33, 99, 1), (32, 100, 1), (32, 99, 2)])
def test_too_big_means_both_and_strictly(max_area, max_retailers, regions):
    city = City(strips(20, 20, 20, 20, 20), area=PAPERS_AREA)
    assert len(divide(city, Settings(max_area=max_area, max_retailers=max_retailers)).regions) == regions


def test_a_split_follows_a_chain_then_streets_then_a_straight_line():
    shops, area, settings = scatter(800), box(0, 0, 4000, 4000), Settings(max_area=1, max_retailers=600)
    chain = [
        line((2000, -9), (2000, 1500), name="a", w=0),
        line((900, 1500), (3000, 1500), name="b", w=0),
        line((2100, 1500), (2100, 4009), name="c", w=0),
    ]
    for layers, kind in (
        ({"barriers": chain}, "chain"),
        ({"roads": street_grid(16, 250)}, "streets"),
        ({}, "straight"),
    ):
        division = divide(City(shops, area=area, **layers), settings)
        taken = division.regions[0].splits[0].cuts[-1]
        assert (taken.kind, sizes(division)) == (kind, [taken.n2, taken.n1])
        assert taken.n1 - taken.n2 <= 80
    assert [border.kind for border in division.borders] == ["straight"]


def test_one_ring_road_is_used_in_several_regions():
    barriers = [line((2000, -9), (2000, 4009), w=900), line((-9, 2000), (4009, 2000), name="ring", w=100)]
    division = divide(
        City(scatter(2000), barriers=barriers, area=box(0, 0, 4000, 4000)), Settings(max_area=1, max_retailers=700)
    )
    assert [region.splits[0].cuts[-1].name for region in division.regions] == ["ring"] * 4


def test_a_loose_end_is_closed_by_the_may_divide_line_with_the_largest_w():
    barriers = [
        line((2000, -9), (2000, 3000), w=900),
        line((2000, 3000), (4009, 3000), name="wide", w=200),
        line((2000, 3000), (-9, 3000), name="narrow", w=50),
    ]
    shops = scatter(900)
    division = divide(City(shops, barriers=barriers, area=box(0, 0, 4000, 4000)))
    assert [border.name for border in division.borders if border.role == "close"] == ["wide"]
    assert frozenset(np.flatnonzero((shops[:, 0] > 2000) & (shops[:, 1] < 3000))) in companions(division)


def test_a_short_siding_needs_no_region():
    division = divide(City(scatter(900), barriers=[line((2000, 2000), (2000, 2150))]))
    assert (len(division.regions), [border.loose for border in division.borders]) == (1, [True])


def test_a_pocket_is_reported_and_merged_on_request():
    shops = np.vstack([scatter(200), [(5000, 2000), (5020, 2050)]])
    city = City(shops, barriers=[line((4500, -900), (4500, 5000), w=2000)])
    division = divide(city, Settings(capacity=100))
    assert sizes(division) == [2, 200]
    assert "up to 1 more" in next(warning.message for warning in division.warnings if warning.code == "pockets")
    assert sizes(divide(city, Settings(merge_below=3))) == [202]


def test_a_retailer_on_a_border_joins_its_nearest_neighbour():
    shops = [(0, 0), (1000, 500), (1010, 510), (2000, 1000), (300, 900)]
    division = divide(City(shops, barriers=[line((1000, -900), (1000, 2000))]))
    assert companions(division) == {frozenset({0, 4}), frozenset({1, 2, 3})}


def messy_lines(seed):
    """Wandering lines with twins, near misses, rings, loops and stubs."""
    rng, lines = np.random.default_rng(seed), []
    for _ in range(rng.integers(1, 7)):
        turns = rng.uniform(0, 7) + np.cumsum(rng.normal(0, rng.choice([0.1, 0.9]), rng.integers(1, 14)))
        steps = np.column_stack([np.cos(turns), np.sin(turns)]) * rng.uniform(30, 600)
        start = (
            lines[-1][len(lines[-1]) // 2] + rng.normal(0, 3, 2)
            if lines and rng.random() < 0.4
            else rng.uniform(-200, 3000, 2)
        )
        xy = np.vstack([start, start + np.cumsum(steps, axis=0)])
        lines.append(np.vstack([xy, xy[:1]]) if len(xy) > 3 and rng.random() < 0.2 else xy)
        if rng.random() < 0.3:
            lines.append(lines[-1] + rng.choice([0, 1]) * rng.normal(0, 6, 2))
    return lines, rng


@given(st.integers(0, 10**6))
def test_on_messy_linework_every_retailer_is_in_one_valid_region(seed):
    lines, rng = messy_lines(seed)
    shops = np.vstack([scatter(150, 3000, seed=seed), lines[0][:2]])
    barriers = [Barrier(LineString(xy), w=rng.choice([None, None, 0, 100])) for xy in lines]
    barriers += [Barrier(Point(rng.uniform(0, 3000, 2)).buffer(rng.uniform(10, 500)))] * int(rng.integers(2))
    division = divide(City(shops, barriers=barriers), Settings(max_area=0.5, max_retailers=60))
    assert sorted(np.concatenate([region.retailers for region in division.regions])) == list(range(len(shops)))
    outlines = [region.geometry for region in division.regions]
    assert unary_union(outlines).area == pytest.approx(sum(outline.area for outline in outlines), rel=1e-7)
    for region in division.regions:
        assert region.geometry.is_valid and len(region.retailers) > 0
        assert len(region.retailers) <= 60 or region.area_km2 <= 0.5
        assert max(region.geometry.distance(Point(xy)) for xy in shops[region.retailers]) < 0.1


@given(st.integers(0, 10**6))
@example(29)  # Copies of a line whose last segments are chopped at different places.
def test_reordering_reversing_and_chopping_lines_changes_no_companions(seed):
    lines, rng = messy_lines(seed)
    shops, settings = scatter(150, 3000, seed=seed), Settings(max_area=0.5, max_retailers=60)
    pieces = []
    for xy in lines:
        at = rng.integers(len(xy) - 1)
        middle = xy[at] + rng.choice([0.5, 0.31]) * (xy[at + 1] - xy[at])
        pieces += [
            np.vstack([xy[: at + 1], middle]),
            *np.stack([np.vstack([middle, xy[at + 1 : -1]]), xy[at + 1 :]], axis=1),
        ]
    pieces = [pieces[k][:: rng.choice([1, -1])] for k in rng.permutation(len(pieces))]
    expected = companions(divide(City(shops, barriers=[Barrier(LineString(xy)) for xy in lines]), settings))
    assert companions(divide(City(shops, barriers=[Barrier(LineString(xy)) for xy in pieces]), settings)) == expected
    assert (
        companions(divide(City(shops, barriers=[Barrier(MultiLineString([xy.tolist() for xy in pieces]))]), settings))
        == expected
    )
