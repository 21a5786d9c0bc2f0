import numpy as np
import pytest
from barrier_routes.solver import Barrier, City, InputError, Settings, plan, price
from barrier_routes.solver.geometry.network import Arcs
from hypothesis import given
from hypothesis import strategies as st
from shapely.geometry import LineString, MultiPoint
from synthetic import line, road, scatter, street_grid

QUICK = {"capacity": 1000, "method": "paper", "no_numba": True}


def planned(shops, depot, settings=None, **layers):
    return plan(City(shops, depots=depot, **layers), Settings(**{**QUICK, **(settings or {})}))


def codes(findings):
    return {finding.code for finding in findings}


def test_a_stop_is_served_from_the_middle_of_a_long_segment():
    assert planned([(700, 30)], (0, 0), roads=[road((0, 0), (5000, 0))]).km == pytest.approx(1.4)


def test_the_reverse_of_a_route_has_its_own_length():
    loop = [road((0, 0), (1000, 0), (1000, 1000), (0, 1000), (0, 0), oneway=1)]
    city = City([(1000, 500), (500, 1000)], depots=(10, 0), roads=loop)
    assert [price(city, Settings(**QUICK), {"r": order}).km for order in ([0, 1], [1, 0])] == pytest.approx([4, 8])
    assert plan(city, Settings(**QUICK)).routes[0].stops.tolist() == [0, 1]


def test_a_shop_beside_a_canal_is_served_from_its_own_bank():
    roads = [road((0, 0), (1000, 0), (1000, 100), (0, 100))]
    result = planned([(200, 30)], (0, 0), roads=roads, barriers=[line((-900, 20), (2000, 20))])
    assert result.km == pytest.approx(2 * (1 + 0.1 + 0.8))


FLYOVER = [road((0, 0), (2000, 0)), road((2000, 0), (2000, 1000), (1000, 1000)), road((1000, 1000), (1000, -500))]


@pytest.mark.parametrize(("joins", "km"), [("vertices", 2 * 5.4), ("crossings", 2 * 1.4)])
def test_the_user_says_whether_crossing_roads_join(joins, km):
    assert planned([(1000, -400)], (0, 0), {"road_joins": joins}, roads=FLYOVER).km == pytest.approx(km)


def test_a_flyover_in_a_mapped_network_is_no_junction():
    roads = [*street_grid(6, 1000), road((0, 0), (500, -100), (500, 400))]
    result = planned([(500, 400)], (1000, 0), roads=roads)
    assert result.km == pytest.approx(2 * (1 + np.hypot(0.5, 0.1) + 0.5))
    assert "roads_hand_drawn" not in codes(result.warnings)


def test_hand_drawn_roads_join_where_they_cross_or_stop_short():
    roads = [road((0, 0), (2000, 0)), road((1000, -300), (1000, 1000)), road((1001, 800), (1500, 800))]
    result = planned([(1400, 800)], (0, 0), roads=roads)
    assert result.km == pytest.approx(2 * 2.2)
    assert "roads_hand_drawn" in codes(result.warnings)


@pytest.mark.parametrize("kind", [{"motorway": True}, {"tunnel": True}, {"oneway": 1}])
def test_nobody_stops_on_a_motorway_in_a_tunnel_or_down_a_one_way_dead_end(kind):
    roads = [road((0, 0), (1000, 0), (2000, 0)), road((1000, 0), (1000, 3000), **kind)]
    result = planned([(1010, 200), (1010, 2500)], (0, 0), roads=roads)
    assert result.km == pytest.approx(2 * 1.01)
    assert result.unserved[1].code == ("road_cut_off" if "oneway" in kind else "no_stopping")


def test_an_island_road_is_passed_over_and_a_far_stop_is_unserved():
    roads = [road((0, 0), (4000, 0)), road((900, 290), (1000, 290))]
    result = planned([(950, 300), (2000, 501)], (0, 0), roads=roads)
    assert (result.km, result.unserved[1].code) == (pytest.approx(1.9), "no_road")
    assert not planned([(2000, 501)], (0, 0), {"road_reach": 600}, roads=roads).unserved
    with pytest.raises(InputError, match="A depot cannot be driven from: No road"):
        planned([(950, 10)], (0, 900), roads=roads)


def test_speeds_give_the_hours():
    roads = [road((0, 0), (6000, 0), speed=60), road((6000, 0), (9000, 0))]
    (route,) = planned([(9000, 0)], (0, 0), {"service_min": 6}, roads=roads).routes
    assert (route.arrivals[0], route.hours) == pytest.approx((0.1 + 0.1, 0.5))


RIVER = line((1000, -9000), (1000, 9000), w=5000)


def test_without_roads_a_leg_goes_over_the_known_crossing():
    result = planned([(2000, 0), (0, 1500)], (0, 0), barriers=[RIVER], crossings=[(1000, 750)])
    assert sorted(route.km for route in result.routes) == pytest.approx([3, 5], rel=1e-3)
    assert "no_crossing" not in codes(result.warnings)


def test_only_a_barrier_with_no_crossing_and_no_way_round_is_jumped_with_a_warning():
    result = planned([(2000, 0), (0, 1500)], (0, 0), barriers=[RIVER])
    assert sorted(route.km for route in result.routes) == pytest.approx([3, 4])
    assert "no_crossing" in codes(result.warnings)


@given(st.integers(0, 10**6), st.sampled_from(["paper", "best"]), st.integers(0, 2))
def test_no_leg_between_stops_crosses_a_horseshoe_bend_but_at_a_crossing(seed, method, bridges):
    rng = np.random.default_rng(seed)
    turn = np.linspace(-1.0, np.pi + 1.0, 25)
    bend = (2000, 2300) + rng.uniform(500, 1100) * np.column_stack([np.cos(turn), np.sin(turn)])
    river = LineString(np.vstack([(5000, 900), bend + rng.normal(0, 15, bend.shape), (-1000, 900)]))
    crossings = [river.interpolate(share, normalized=True).coords[0] for share in rng.uniform(0.2, 0.8, bridges)]
    settings = {"capacity": 25, "method": method, "effort": "quick", "no_numba": False}
    result = planned(scatter(90, seed=seed), (100, 100), settings, barriers=[Barrier(river)], crossings=crossings)
    assert len(result.division.regions) >= 2
    for route in (route for route in result.routes if len(route.stops) > 1):
        met = LineString(route.path[route.visits[0] : route.visits[-1] + 1]).intersection(river)
        assert met.is_empty or MultiPoint(crossings).buffer(1).contains(met)


def test_a_big_graph_where_numpy_counts_in_32_bits(monkeypatch):
    nodes, arange = np.arange(50_000), np.arange
    monkeypatch.setattr(np, "arange", lambda *span, dtype=np.int32: arange(*span, dtype=dtype))
    assert Arcs(len(nodes), nodes[:-1], nodes[1:], np.ones(len(nodes) - 1)).matrix.nnz == len(nodes) - 1


def test_a_hand_drawn_ring_that_stops_short_of_itself_is_closed():
    ring = road((0, 0), (1000, 0), (1000, 1000), (0, 1000), (0, 1), oneway=1)
    assert planned([(1000, 500)], (500, 0), roads=[ring]).km == pytest.approx(4)


def test_depots_on_separate_networks_are_refused_for_that():
    with pytest.raises(InputError, match="from each depot to the others"):
        planned([(500, 0)], [(0, 0), (9000, 0)], roads=[road((0, 0), (1000, 0)), road((9000, 0), (9900, 0))])
