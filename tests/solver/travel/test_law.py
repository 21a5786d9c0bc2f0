"""Bans, bollards, private roads and the side of the road. Each length is worked out by hand, or by brute force."""

import heapq
import itertools

import numpy as np
import pytest
from barrier_routes.solver import City, InputError, Settings, TurnBan, plan, price
from barrier_routes.solver.planning.city.prepare import problem_of
from barrier_routes.solver.planning.dividing import divide_city
from barrier_routes.solver.progress import Progress
from hypothesis import given
from hypothesis import strategies as st
from synthetic import road

QUICK = {"capacity": 1000, "method": "paper", "no_numba": True, "road_joins": "vertices"}
WAY_ROUND = road((0, 0), (0, 1000), (1000, 1000), (1000, 0))


def planned(shops, roads, depot=(0, 0), **settings):
    return plan(City(shops, depots=depot, roads=roads), Settings(**{**QUICK, **settings}))


def km_in_order(shops, roads, depot=(0, 0), **settings):
    city = City(shops, depots=depot, roads=roads)
    return price(city, Settings(**QUICK, **settings), {"r": range(len(shops))}).km


def link(*bans):
    """A link of 1 km in three roads, beside a way round of 3 km."""
    first = road((0, 0), (400, 0), id="a", bans=bans)
    return [first, road((400, 0), (600, 0), id="b"), road((600, 0), (1000, 0), id="c"), WAY_ROUND]


@pytest.mark.parametrize("ban", [TurnBan("b"), TurnBan("c", via=("b",))])
def test_a_ban_holds_one_way_only(ban):
    assert planned([(1000, -5)], link(ban)).km == pytest.approx(3 + 1)


@pytest.mark.parametrize("stops", [[400], [500], [600], [550, 450], [399.99, 400.01]])
def test_stopping_does_not_dodge_a_ban(stops):
    # Out to the farthest stop and back, then 3 km round to the last one, and 1 km home.
    km = km_in_order([(x, -5) for x in (*stops, 1000)], link(TurnBan("c", via=("b",))))
    assert km == pytest.approx(2 * max(stops) / 1000 + 4, abs=1e-3)


def crossroads(ahead, *bans, highway=""):
    """Coming north to (0, 0), the shop at (-500, 0) is to the left. A long way round leads to it too."""
    return [
        road((0, -500), (0, 0), id="south", bans=bans, highway=highway),
        road((0, 0), (-500, 0), id="west"),
        *(road((0, a), (0, b), id="north") for a, b in zip([0, *ahead], ahead)),
        road((0, -500), (0, -1500), (-500, -1500), (-500, 0)),
    ]


@pytest.mark.parametrize("ban", [TurnBan("west"), TurnBan("north", only=True)])
@pytest.mark.parametrize(("ahead", "out"), [([20], 3), ([20, 40], 3), ([20, 90, 300], 1.6), ([2000], 3)])
def test_nobody_turns_round_just_past_a_ban(ban, ahead, out):
    assert planned([(-505, 0)], crossroads(ahead, ban), (0, -500)).km == pytest.approx(out + 1)


def test_nor_at_a_stop_just_past_it():
    roads = crossroads([300], TurnBan("west"))
    # On to the end of the street before turning; but 100 m on, the van may turn where it stops.
    assert km_in_order([(5, 20), (-505, 0)], roads, (0, -500)) == pytest.approx(2.6)
    assert km_in_order([(5, 100), (-505, 0)], roads, (0, -500)) == pytest.approx(2.2)


def test_a_ban_on_turning_round_holds_at_one_end():
    # A shop on the far side of a main road, with side streets at 600 m and at 800 m.
    def km(*bans):
        main = [road((0, 0), (600, 0), id="a", bans=bans, highway="primary"), road((600, 0), (800, 0), (2000, 0))]
        return planned([(500, 5)], [*main, *(road((x, 0), (x, 900)) for x in (0, 600, 800))]).km

    assert [km(), km(TurnBan("a", at=(0, 0))), km(TurnBan("a", at=(600, 0)))] == pytest.approx([1.2, 1.2, 1.6])


@pytest.mark.parametrize("y", [5, -5])
@pytest.mark.parametrize("drive_on", ["right", "left"])
def test_on_a_main_road_the_van_drives_on_to_a_junction(y, drive_on):
    # The road is in two lines, and a drive leaves it: neither makes a place to turn in.
    main = [
        road((0, 0), (600, 0), highway="primary"),
        road((600, 0), (700, 0), (1000, 0), (3000, 0), highway="primary"),
    ]
    sides = [road((700, 0), (700, 400), highway="service"), road((1000, 0), (1000, 400), highway="residential")]
    (route,) = planned([(500, y)], main + sides, drive_on=drive_on).routes
    is_own_side_going_out = (y < 0) == (drive_on == "right")
    assert route.km == pytest.approx(2)
    assert route.arrivals[0] == pytest.approx((0.5 if is_own_side_going_out else 1.5) / 30)


@pytest.mark.parametrize(("closed_at", "km", "walk"), [(1200, 2, 100), (1400, 2.8, 0)])
def test_a_van_keeps_out_of_a_main_road_that_is_soon_closed(closed_at, km, walk):
    main = [road((0, 0), (1000, 0), (closed_at, 0), highway="primary"), road((closed_at, 0), (2000, 0), access="no")]
    (route,) = planned([(1100, 0)], [*main, road((1000, 0), (1000, 900))]).routes
    assert (route.km, route.walk_m) == pytest.approx((km, walk))


def test_shops_that_face_each_other_over_a_main_road_are_two_halts():
    roads = [road((0, 0), (1000, 0), highway="secondary")]
    assert km_in_order([(500, 5), (500, -5)], roads) == pytest.approx(4)
    assert planned([(500, 5), (500, -5)], roads).km == pytest.approx(2)


@pytest.mark.parametrize("access", ["destination", "private"])
def test_a_road_for_arriving_is_not_passed_through(access):
    roads = [road((0, 0), (1000, 0), access=access), WAY_ROUND]
    assert planned([(1000, -5)], roads).km == pytest.approx(6)
    assert planned([(700, -5)], roads).km == pytest.approx(1.4)
    assert planned([(1005, 100)], roads, (700, -5)).km == pytest.approx(0.8)


def test_a_street_that_only_a_private_road_leads_to_is_served():
    roads = [WAY_ROUND, road((0, 0), (-700, 0), access="private"), road((-700, 0), (-700, 900), (-1400, 900))]
    assert planned([(-1400, 905)], roads).km == pytest.approx(2 * 2.3)


def test_access_may_differ_by_direction():
    assert planned(
        [(1000, -5)], [road((0, 0), (1000, 0), access=("destination", "yes")), WAY_ROUND]
    ).km == pytest.approx(4)
    with pytest.raises(InputError, match="access is “maybe”"):
        road((0, 0), (1, 0), access="maybe")


@pytest.mark.parametrize("barred", [{"access": "no"}, {"bans": [TurnBan("far")]}])
def test_whom_the_law_cuts_off_has_that_as_the_reason(barred):
    roads = [road((0, 0), (50_000, 0)), road((0, 0), (0, 2), id="gate", **barred), road((0, 2), (0, 2000), id="far")]
    result = planned([(500, 5), (5, 1500), (900, 1500)], roads)
    assert "The law cuts it off" in result.unserved[1].message and result.unserved[2].code == "no_road"
    with pytest.raises(InputError, match="A depot cannot be driven from: The law cuts it off"):
        planned([(500, 5)], roads, (5, 1500))


def test_a_ban_that_names_no_road_is_reported():
    result = planned([(1000, -5)], link(TurnBan("gone")))
    assert (result.km, [each.code for each in result.warnings]) == (pytest.approx(2), ["bans_astray"])


def test_a_street_drawn_both_ways_makes_no_loop_to_turn_in():
    corners = [(0, 0), (600, 0), (1000, 0)]
    roads = [road(*ends[::way], highway="primary") for ends in zip(corners, corners[1:]) for way in (1, -1)]
    assert planned([(500, 5)], roads).km == pytest.approx(2)


def random_town(rng, classes=("",)):
    """A grid of uneven blocks of 100 m and more, a road to each, with bans via nodes and via ways."""
    xy = {(i, j): (i * 200 + rng.uniform(-40, 40), j * 200 + rng.uniform(-40, 40)) for i in range(5) for j in range(5)}
    edges = [(a, b) for a in xy for b in ((a[0] + 1, a[1]), (a[0], a[1] + 1)) if b in xy]
    oneway = {edge: int(rng.random() < 0.15) for edge in edges}
    name = {pair: str(edge) for edge in edges for pair in (edge, edge[::-1])}
    onward = {a: [b for b in xy if (a, b) in name and not oneway.get((b, a))] for a in xy}
    banned, bans = set(), {}
    for _ in range(25):
        nodes = [list(xy)[rng.integers(25)]]
        for _ in range(rng.choice([2, 2, 3])):
            options = [b for b in onward[nodes[-1]] if b not in nodes]
            nodes += [options[rng.integers(len(options))]] if options else []
        if len(nodes) > 2:
            first, *via, to = (name[pair] for pair in zip(nodes, nodes[1:]))
            banned.add(tuple(nodes))
            bans.setdefault(first, []).append(TurnBan(to, tuple(via)))
    roads = [
        road(xy[a], xy[b], oneway=way, id=name[a, b], bans=bans.get(name[a, b], ()), highway=str(rng.choice(classes)))
        for (a, b), way in oneway.items()
    ]
    return xy, onward, banned, roads


def least_lawful_metres(xy, onward, banned, start, end):
    """Dijkstra's search over the last three nodes driven. The van does not turn round on a ban's via way."""
    via = {frozenset(nodes[1:3]) for nodes in banned if len(nodes) == 4}
    queue, seen = [(0.0, (start,))], set()
    while queue:
        metres, last = heapq.heappop(queue)
        if last[-1] == end:
            return metres
        for node in onward[last[-1]] if last not in seen else ():
            driven = (*last, node)
            turns_on_via = last[-2:-1] == (node,) and frozenset(last[-2:]) in via
            if driven[-3:] not in banned and driven[-4:] not in banned and not turns_on_via:
                heapq.heappush(queue, (metres + np.hypot(*np.subtract(xy[node], xy[last[-1]])), driven[-3:]))
        seen.add(last)
    return np.inf


@given(st.integers(0, 10**6))
def test_legs_are_the_shortest_lawful_ways(seed):
    xy, onward, banned, roads = random_town(np.random.default_rng(seed))
    start, end = (0, 0), (4, 4)
    there, back = (least_lawful_metres(xy, onward, banned, *ends) for ends in ((start, end), (end, start)))
    # The depot and the shop are at the ends of long drives, in which the van turns.
    depot, shop = np.subtract(xy[start], (1000, 0)), np.add(xy[end], (1000, 0))
    if np.isfinite(there + back):
        roads += [road(depot, xy[start], id="depot"), road(xy[end], shop, id="shop")]
        assert planned([shop], roads, depot).km == pytest.approx((there + back) / 1000 + 4)


@given(st.integers(0, 10**6), st.sampled_from(["shortest", "fastest"]), st.sampled_from([0, 0, 60]))
def test_no_order_of_stops_breaks_a_ban_and_the_table_is_what_is_driven(seed, ways, walk):
    rng = np.random.default_rng(seed)
    xy, _, banned, roads = random_town(rng, ("primary", "residential", "residential", "service"))
    shops = np.vstack([rng.uniform(0, 800, (12, 2)), [xy[2, 2], xy[1, 3]]])
    settings = Settings(**QUICK, speeds="road", ways=ways, walk=walk, park_min=2, shift=100)
    travel = problem_of(
        divide_city(City(shops, depots=(400, 400), roads=roads), settings, Progress()), Progress()
    ).travel
    stops = np.setdiff1d(np.arange(len(shops)), list(travel.unreachable))
    order = rng.permutation(len(stops))
    way, ring = travel.trace(travel.sites_of(stops[order], 0)), np.append(len(stops), order)

    places = [place for place, _ in itertools.groupby(map(tuple, way.path.round(9).tolist()))]
    at = {tuple(np.round(place, 9).tolist()): node for node, place in xy.items()}
    nodes = [at[place] for place in places if place in at]
    assert not {tuple(nodes[k : k + size]) for k in range(len(nodes)) for size in (3, 4)} & banned

    metres, hours = (table[ring, np.roll(ring, -1)] for table in travel.table(stops, True))
    driven = np.append(0, np.linalg.norm(np.diff(way.path, axis=0), axis=1).cumsum())
    if walk:
        assert (way.hours <= hours + 1e-8).all()
    else:
        assert (way.hours, np.diff(driven[way.visits])) == (pytest.approx(hours), pytest.approx(metres, abs=1e-5))
