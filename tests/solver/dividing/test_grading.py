import numpy as np
import pytest
from barrier_routes.solver import Barrier, City, Settings, divide
from barrier_routes.solver.dividing.grade.axis import axis
from barrier_routes.solver.model.overrides import Overrides
from barrier_routes.solver.planning.dividing import divide_city
from barrier_routes.solver.progress import Progress
from hypothesis import given
from hypothesis import strategies as st
from shapely.affinity import rotate, scale
from shapely.geometry import LineString, Point, box
from shapely.ops import polygonize, unary_union
from synthetic import line, road, scatter

AREA = box(0, 0, 3000, 3000)
SHOPS = scatter(300, 3000)
RIVER = ((1500, -100), (1500, 3100))


def graded(barriers, settings=None, **layers):
    return divide(City(SHOPS, barriers=barriers, area=AREA, **layers), settings)


def detours(division):
    return {border.w for border in division.borders if border.kind == "barrier"}


def bridges(count):
    return [(1500, (k + 0.5) * 3000 / count) for k in range(count)]


@pytest.mark.parametrize(("count", "w", "regions"), [(4, 750, 2), (10, 300, 2), (12, 250, 1)])
def test_w_is_the_length_inside_the_area_over_the_crossings(count, w, regions):
    by_points = graded([line(*RIVER)], crossings=bridges(count))
    by_roads = graded([line(*RIVER)], roads=[road((1400, y), (1600, y)) for _, y in bridges(count)])
    for division in (by_points, by_roads):
        assert (detours(division), len(division.regions), len(division.crossings)) == ({w}, regions, count)


def test_an_end_that_a_van_can_go_round_counts_half():
    # 1,000 m / (1 crossing + 2 ends / 2)
    assert detours(graded([line((1500, 1000), (1500, 2000))], crossings=[(1500, 1500)])) == {500}


def test_the_field_outranks_measuring():
    division = graded([line(*RIVER, w=100)], crossings=bridges(1))
    assert (detours(division), len(division.regions)) == ({100}, 1)


def test_with_nothing_known_a_line_must_divide():
    division = graded([line(*RIVER)])
    assert (detours(division), len(division.regions)) == ({None}, 2)
    assert "detour_unknown" in {warning.code for warning in division.warnings}


def test_two_carriageways_and_a_point_on_them_are_one_crossing():
    roads = [road((1400, y), (1600, y)) for y in (1490, 1510)]
    assert detours(graded([line(*RIVER)], roads=roads, crossings=[(1503, 1500)])) == {3000}


def test_a_road_that_ends_at_the_line_does_not_cross_it():
    assert detours(graded([line(*RIVER)], roads=[road((1400, 700), (1500, 700))])) == {None}


def test_a_long_river_is_graded_in_stretches():
    downtown = [(x, 500) for x in range(200, 4001, 200)]
    shops = scatter(600, 12_000, 1000)
    division = divide(
        City(shops, barriers=[line((-50, 500), (12_050, 500))], crossings=downtown, area=box(0, 0, 12_000, 1000))
    )
    by_role = {border.role: border for border in division.borders if border.kind == "barrier"}
    assert by_role["must"].geometry.bounds[::2] == pytest.approx((4000, 12_000))
    assert min(border.w for border in division.borders if border.kind == "barrier") == pytest.approx(200, rel=0.05)


def test_chopped_parallel_tracks_are_one_named_barrier():
    tracks = [line((x, y), (x, y + 320), name="Main line") for x in (1494, 1500, 1506) for y in range(-100, 3100, 320)]
    division = graded(tracks)
    assert len(division.regions) == 2
    assert [(border.name, round(border.geometry.length)) for border in division.borders] == [("Main line", 3000)]


def test_a_river_polygon_parts_its_banks_and_a_houseboat_joins_the_nearer():
    shops = np.vstack([SHOPS[np.abs(SHOPS[:, 0] - 1500) > 120], [(1420, 900), (1580, 2000)]])
    division = divide(City(shops, barriers=[Barrier(box(1400, -200, 1600, 3200), "River")], area=AREA))
    assert {frozenset(np.flatnonzero(side)) for side in (shops[:, 0] < 1500, shops[:, 0] > 1500)} == {
        frozenset(region.retailers) for region in division.regions
    }
    assert division.regions[0].bounded_by == ("River",)


@pytest.mark.parametrize("width", [30, 200, 500])
def test_a_straight_river_polygon_grades_like_its_middle_line(width):
    river = Barrier(box(1500 - width / 2, -1000, 1500 + width / 2, 4000))
    division = graded([river], roads=[road((1200, y), (1800, y)) for _, y in bridges(3)])
    (border,) = division.borders
    assert (border.geometry.length, border.w, len(division.crossings)) == pytest.approx((3000, 1000, 3), rel=1e-3)


@given(st.integers(15, 900), st.floats(1, 8), st.integers(0, 179), st.sampled_from([1, 2, 16, 200]))
def test_a_lake_without_islands_has_no_loop_in_its_middle_line(radius, stretch, angle, corners):
    lake = rotate(scale(Point(0, 0).buffer(radius, corners), stretch), angle)
    middle = unary_union([LineString(xy) for xy in axis(lake)])
    assert not list(polygonize(middle))
    assert middle.length > 1.3 * radius * stretch
    assert lake.buffer(1).contains(middle)


def test_a_stub_that_pokes_into_the_area_is_not_tied_back_to_its_edge():
    division = divide(City(SHOPS, barriers=[line((1300, -1000), (1500, -40))]))
    assert [len(border.geometry.coords) for border in division.borders] == [2]


def test_rings_inside_rings():
    rings = [Barrier(Point(1500, 1500).buffer(radius).exterior) for radius in (500, 1100)]
    away = np.hypot(*(SHOPS - 1500).T)
    expected = sorted([(away < 500).sum(), ((away > 500) & (away < 1100)).sum(), (away > 1100).sum()])
    assert sorted(len(region.retailers) for region in graded(rings).regions) == expected


@pytest.mark.parametrize("end", [1494, 1500, 1507])
def test_a_hand_drawn_t_junction_joins(end):
    division = graded([line(*RIVER), line((-100, 1500), (end, 1500))])
    assert len(division.regions) == 3
    assert not [border for border in division.borders if border.role == "close"]


def overridden(barrier, **remarks):
    city = City(SHOPS, barriers=[barrier], area=AREA, roads=[road((1400, y), (1600, y)) for _, y in bridges(11)])
    return len(divide_city(city, Settings(), Progress(), Overrides(**remarks)).division.regions)


def test_the_planners_remarks():
    river, drawn = line(*RIVER), line(*RIVER, must=True)
    assert overridden(river) == 1  # 3,000 / 11 = 273 m
    assert overridden(river, removed_crossings=(bridges(11)[3],)) == 2  # 300 m
    assert overridden(river, grades=((1500, 700, "must"),)) == 2
    assert overridden(drawn) == 2
    assert overridden(drawn, grades=((1500, 700, "ignore"),)) == 1
    assert overridden(drawn, added_crossings=((1500, 280),)) == 1
