"""Of a large map only the roads round the sites are read, and yet the legs are those of the whole map."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from barrier_routes.solver import City, InputError, Settings, TurnBan, plan
from barrier_routes.solver.cache import StageCache
from barrier_routes.solver.dividing.survey import road_map
from barrier_routes.solver.planning.city.prepare import problem_of
from barrier_routes.solver.planning.dividing import divide_city
from barrier_routes.solver.planning.plan import plan_routes
from barrier_routes.solver.progress import Progress
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely.geometry import LineString
from synthetic import road

QUICK = {"capacity": 1000, "method": "paper", "no_numba": True, "road_joins": "vertices"}
# So many roads, far from everything, that no window holds half of the map.
ELSEWHERE = [road((900_000 + 10 * k, 0), (900_000 + 10 * k, 5)) for k in range(2500)]
CLASSES = ("primary", "residential", "residential", "service")


@pytest.fixture
def read(monkeypatch):
    """Takes every map for a large one. It gives the numbers of roads that have been read at once."""
    counts, lines_of = [], road_map.RoadLines.of

    def counted(roads, window=None):
        counts.append(len(roads))
        return lines_of(roads, window)

    monkeypatch.setattr(road_map, "FEW_ROADS", 0)
    monkeypatch.setattr(road_map.RoadLines, "of", counted)
    return counts


def planned(shops, roads, depots=(0, 0), **settings):
    return plan(City(shops, depots=depots, roads=[*roads, *ELSEWHERE]), Settings(**QUICK, **settings))


def street(*corners, **traits):
    """A way by these corners, as a road for each km."""
    line = LineString(corners)
    points = [line.interpolate(metres).coords[0] for metres in range(0, round(line.length) + 1, 1000)]
    return [road(*ends, **traits) for ends in zip(points, points[1:])]


def round_the_lake(north, **traits):
    return street((0, 0), (0, north), (2000, north), (2000, 0), **traits)


def test_only_the_roads_round_the_sites_are_read(read):
    result = planned([(1000, 0)], street((-50_000, 0), (50_000, 0)))
    assert result.km == pytest.approx(2) and len(read) == 1 and read[0] < 12


@pytest.mark.parametrize("north", [3000, 40_000])
def test_the_way_round_a_lake_is_found(read, north):
    result = planned([(2000, 0)], round_the_lake(north))
    assert result.km == pytest.approx(4 * north / 1000 + 4) and max(read) < len(ELSEWHERE)


def test_a_far_way_is_taken_where_it_is_shorter_than_the_near_one(read):
    # The near way winds for 10 × 4 + 2 km in a box of 2 km; the far one is 22 km.
    zigzag = [(x + step, y) for x in range(0, 2000, 200) for step, y in ((0, 0), (0, -2000), (100, -2000), (100, 0))]
    assert planned([(2000, 0)], [road(*zigzag, (2000, 0)), *round_the_lake(10_000)]).km == pytest.approx(44)


@pytest.mark.parametrize(("ways", "km"), [("shortest", 4), ("fastest", 44)])
def test_a_far_way_is_taken_where_it_is_faster(read, ways, km):
    roads = [*street((0, 0), (2000, 0), speed=5), *round_the_lake(10_000, speed=100)]
    assert planned([(2000, 0)], roads, ways=ways).km == pytest.approx(km)


def test_a_one_way_street_or_a_ban_sends_the_van_round_the_lake(read):
    banned = [road((0, 0), (1000, 0), id="a", bans=[TurnBan("b")]), road((1000, 0), (2000, 0), id="b")]
    for near in (banned, street((0, 0), (2000, 0), oneway=1)):
        assert planned([(2000, 0)], [*near, *round_the_lake(20_000)]).km == pytest.approx(2 + 42)


def test_a_shop_that_no_road_leads_to_is_unserved_without_reading_the_whole_map(read):
    roads = [*street((-30_000, 0), (30_000, 0)), *street((0, 2000), (0, 9000))]
    result = planned([(1000, 0), (0, 2000)], roads)
    assert {stop: reason.code for stop, reason in result.unserved.items()} == {1: "road_cut_off"}
    assert max(read) < len(ELSEWHERE)


def test_an_edit_to_a_far_road_changes_the_next_plan(read):
    cache = StageCache()

    def km(north):
        city = City([(2000, 0)], depots=(0, 0), roads=[*round_the_lake(north), *ELSEWHERE])
        return plan_routes(divide_city(city, Settings(**QUICK), Progress(), cache=cache), Progress()).plan.km

    assert [km(20_000), km(30_000)] == pytest.approx([84, 124])


@pytest.mark.parametrize("longitude", [117, 179.9])
def test_roads_in_degrees_are_read_by_the_window_too(read, longitude):
    from pyproj import Transformer

    local = f"+proj=aeqd +lon_0={longitude} +lat_0=36 +datum=WGS84"
    degrees = Transformer.from_crs(local, "EPSG:4326", always_xy=True).transform
    roads = [
        replace(each, geometry=LineString(itertools.starmap(degrees, each.geometry.coords)))
        for each in [*round_the_lake(20_000), *ELSEWHERE[:500]]
    ]
    result = plan(City([degrees(2000, 0)], depots=degrees(0, 0), roads=roads, crs=4326), Settings(**QUICK))
    assert result.km == pytest.approx(84, rel=1e-4) and read[0] < 12


def random_country(rng):
    """Uneven blocks of 1.2 km with gaps, lakes, one-way streets, closed roads and bans; and places in the middle."""
    junctions = list(itertools.product(range(-9, 10), repeat=2))
    xy = {each: 1200 * np.array(each) + rng.uniform(-300, 300, 2) for each in junctions}
    edges = [(a, b) for a in xy for b in ((a[0] + 1, a[1]), (a[0], a[1] + 1)) if b in xy and rng.random() > 0.1]
    for _ in range(rng.integers(3)):
        axis, shore, ends = rng.integers(2), rng.integers(-2, 2), rng.integers(2, 10, 2)
        edges = [(a, b) for a, b in edges if not (a[axis] == shore != b[axis] and -ends[0] < a[1 - axis] < ends[1])]
    roads = []
    for a, b in edges:
        onward = [str(edge) for edge in edges if edge[0] == b] if rng.random() < 0.1 else []
        traits = {"oneway": rng.choice([0] * 10 + [1, -1]), "access": rng.choice(["yes"] * 20 + ["no", "destination"])}
        bans = [TurnBan(to, only=rng.random() < 0.3) for to in onward[:1]]
        roads.append(road(xy[a], xy[b], id=str((a, b)), highway=str(rng.choice(CLASSES)), bans=bans, **traits))
    central = [each for each, (a, _) in zip(roads, edges) if max(map(abs, a)) <= 2]
    places = [each.geometry.interpolate(rng.random(), True).coords[0] for each in rng.choice(central, 10)]
    return roads, places + rng.uniform(-30, 30, (10, 2))


def legs(city, settings, few_roads):
    """Whom no leg leads to, and the metres and hours from each other site to each; or else the refusal."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(road_map, "FEW_ROADS", few_roads)
        try:
            travel = problem_of(divide_city(city, settings, Progress()), Progress()).travel
        except InputError as error:
            return error.code, []
    stops = np.setdiff1d(np.arange(len(city.retailers)), list(travel.unreachable))
    if len(stops) == 0:
        return sorted(travel.unreachable), []
    way = travel.trace(travel.sites_of(np.array(list(itertools.permutations(stops, 2)) or stops).ravel(), 0))
    driven = np.linalg.norm(np.diff(way.path, axis=0), axis=1).sum()
    return sorted(travel.unreachable), [driven, *way.hours, *np.ravel(travel.table(stops, True))]


@settings(max_examples=settings().max_examples // 2)
@given(st.integers(0, 10**6), st.sampled_from(["shortest", "fastest"]), st.sampled_from([0, 0, 80]), st.integers(1, 2))
def test_the_legs_are_those_of_the_whole_map(seed, ways, walk, depots):
    roads, places = random_country(np.random.default_rng(seed))
    city = City(places[2:], depots=places[:depots], roads=[*roads, *ELSEWHERE[: 2 * len(roads)]])
    terms = Settings(**QUICK, speeds="road", ways=ways, walk=walk, shift=100)
    (lost, figures), (lost_on_all, figures_on_all) = (legs(city, terms, few) for few in (0, math.inf))
    assert lost == lost_on_all and figures == pytest.approx(figures_on_all, rel=1e-6, abs=1e-6)
