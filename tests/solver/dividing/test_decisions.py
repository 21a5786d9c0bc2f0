"""The planner's joins, splits and names: what they do, and what they outlive."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from barrier_routes.solver import City, GivenRegion, Settings
from barrier_routes.solver.cache import StageCache
from barrier_routes.solver.model.given_route import GivenRoute
from barrier_routes.solver.planning.dividing import divide_city
from barrier_routes.solver.planning.plan import plan_routes
from barrier_routes.solver.planning.review.review import Review
from barrier_routes.solver.progress import Progress
from hypothesis import given
from hypothesis import strategies as st
from shapely.affinity import translate
from shapely.geometry import Point, box
from synthetic import companions, line, scatter

# A shop in the middle of each 200 m square: 20 by 20.
GRID = np.array([(x, y) for x in range(100, 4000, 200) for y in range(100, 4000, 200)], dtype=float)
RIVER = line((1000, -900), (1000, 4900), name="River", w=1000)
RAILWAY = line((-900, 3000), (4900, 3000), name="Railway", w=500)
TOWN = City(GRID, depots=[(2050, 2050)], barriers=[RIVER, RAILWAY], crossings=[(1000, 2000), (2000, 3000)])
SW, SE, NW, NE = (500, 500), (3500, 500), (500, 3500), (3500, 3500)


class Planner:
    def __init__(self, city=TOWN, **settings):
        self.city, self.settings, self.decisions, self.cache = city, Settings(**settings), [], StageCache()

    def look(self, city=None, **changes):
        settings = replace(self.settings, **changes)
        self.divided = divide_city(city or self.city, settings, Progress(), None, self.cache, (), self.decisions)
        self.review = Review(self.divided)
        return self.divided.given_division

    def sizes(self, city=None, **changes):
        return sorted((len(each.retailers), each.name) for each in self.look(city, **changes).regions)

    def at(self, place):
        self.look()
        return self.review.region_at(place)

    def join(self, one, other, kind="join"):
        one, other = self.at(one), self.at(other)
        self.decisions.append(self.review.join(one, other, None, kind))

    def split(self, place, *xy):
        number = self.at(place)
        self.decisions.append(self.review.split(self.review.proposal(number, np.array(xy, dtype=float))))

    def name(self, place, name):
        number = self.at(place)
        self.decisions.append(self.review.name(number, name))


def test_a_border_costs_the_vehicles_that_rounding_up_wastes():
    planner = Planner(capacity=50)
    planner.look()
    size = {number: len(each.retailers) for number, each in planner.review.regions.items()}
    found = [(*sorted((size[b.one], size[b.other])), b.along, b.saves) for b in planner.review.borders]
    # 25, 75, 75 and 225 shops fill 1, 2, 2 and 5 vans, each with half a van to spare.
    assert sorted(found[:2]) == [(25, 75, "Railway", 1), (25, 75, "River", 1)]
    assert sorted(found[2:]) == [(75, 225, "Railway", 1), (75, 225, "River", 1)]
    planner.look(capacity=25)
    assert {border.saves for border in planner.review.borders} == {0}


def test_a_join_saves_what_was_promised():
    planner = Planner(capacity=50, method="paper", no_numba=True)
    planner.join(NW, SW)
    planner.look()
    assert len(plan_routes(planner.divided, Progress()).plan.routes) == 1 + 2 + 2 + 5 - 1


def test_joined_ground_stays_together_under_a_lower_threshold_but_not_across_a_drawn_barrier():
    planner = Planner(max_detour=700)
    planner.join(SW, SE)
    assert planner.sizes() == planner.sizes(max_detour=300) == [(400, "")]
    drawn = replace(TOWN, barriers=[RIVER, line((3000, -900), (3000, 4900), must=True)])
    assert planner.sizes(drawn) == [(100, ""), (300, "")]


def test_a_split_outlives_the_border_that_it_ended_on_and_new_retailers():
    planner = Planner()
    planner.split(SE, (2000, 1000), (2000, 1100))
    assert [size for size, _ in planner.sizes()] == [25, 75, 75, 75, 150]
    assert planner.sizes(max_detour=700) == [(100, ""), (100, ""), (200, "")]
    grown = replace(TOWN, retailers=np.vstack([GRID, [(1900, -700), (2100, -700), (2200, -700)]]), demand=None)
    assert [size for size, _ in planner.sizes(grown)] == [25, 75, 75, 76, 152]


def test_a_drawn_loop_cuts_out_what_it_encloses():
    planner = Planner()
    planner.split(SE, (2000, 900 + 50), (2000, 1400), (2600, 1400), (2600, 1000), (1950, 1000))
    assert [size for size, _ in planner.sizes()] == [6, 25, 75, 75, 219]


def test_named_regions_stay_apart_and_a_name_goes_with_the_larger_part():
    planner = Planner()
    planner.name(SE, "Centre")
    planner.name(NE, "North")
    assert planner.sizes(max_detour=700) == [(75, "North"), (100, ""), (225, "Centre")]
    planner.split(SE, (2000, 1000), (2000, 1100))
    assert (150, "Centre") in planner.sizes()
    planner.join(NE, SE)
    assert (225, "Centre") in planner.sizes() and planner.look().lapses == ("", "renamed", "", "")


@pytest.mark.parametrize("order", [(0, 1, 2, 3, 4), (4, 3, 2, 1, 0), (2, 4, 0, 3, 1)])
def test_named_regions_keep_their_retailers_when_the_barriers_between_them_go(order):
    planner = Planner()
    planner.split(SE, (2000, 1000), (2000, 1100))
    for index in order:
        planner.name([SW, SE, NW, NE, (1500, 500)][index], "ABCDE"[index])
    named = planner.sizes()
    assert planner.sizes(max_detour=700) == planner.sizes(max_detour=2000) == named
    check_partition(planner.look(max_detour=2000), GRID)


def test_a_decision_without_retailers_lapses_and_comes_back():
    planner = Planner()
    planner.join(NW, SW)
    planner.join(NW, NE)
    without = replace(TOWN, retailers=GRID[(GRID[:, 0] > 1000) | (GRID[:, 1] < 3000)], demand=None)
    division = planner.look(without)
    assert division.lapses == ("no_retailers", "") and "decisions_lapsed" in {each.code for each in division.warnings}
    assert planner.sizes(without) == [(150, ""), (225, "")]
    assert planner.sizes() == [(175, ""), (225, "")]


def test_a_removed_closure_leaves_the_map_and_lapses_where_a_wall_takes_its_place():
    planner = Planner(City(GRID, barriers=[line((1000, -900), (1000, 3300), w=1000)]))
    closure = next(each for each in planner.look().borders if each.role == "close")
    border = planner.review.borders[0]
    assert planner.review.is_closure(border, closure.geometry.centroid.coords[0])
    assert not planner.review.is_closure(border, (1000, 500))
    planner.join(SW, SE, "open")
    assert {(each.role, each.loose) for each in planner.look().borders} == {("must", True)}
    assert planner.look(City(GRID, barriers=[RIVER])).lapses == ("no_closure",)


def test_each_candidate_cut_gives_the_counts_that_it_shows():
    avenue = line((2000, -900), (2000, 4900), name="Avenue", w=100)
    planner = Planner(replace(TOWN, barriers=[RIVER, RAILWAY, avenue]))
    number = planner.at(SE)
    review, counts = planner.review, {}
    for proposal in review.candidates(number, Progress()):
        counts[proposal.name or proposal.kind] = shown = sorted(side.retailers for side in proposal.sides)
        planner.decisions = [review.split(proposal)]
        assert [size for size, _ in planner.sizes()] == sorted([25, 75, 75, *shown])
        own = [each for each in planner.look().borders if each.role == "own"]
        assert sum(each.geometry.length for each in own) > 2900
    assert counts["Avenue"] == [75, 150] and counts["straight"][0] > 100


def test_a_barrier_is_counted_in_each_region_that_it_crosses():
    planner = Planner(capacity=50)
    planner.look()
    found = planner.review.crossed_by(np.array([(2000.0, 3020), (2000, 1000)]))
    assert [sorted((side.retailers, side.vehicles) for side in each.sides) for each in found] == [[(75, 2), (150, 3)]]
    assert len(planner.review.crossed_by(np.array([(2000.0, 3900), (2000, 1000)]))) == 2


def test_a_suggestion_counts_the_decisions():
    planner = Planner(capacity=50)
    planner.join(NW, SW)
    suggested = planner.look(suggest=True).suggested
    assert (suggested.regions_before, suggested.vehicles_before) == (3, 9)
    assert planner.review.region_at(NW) == planner.review.region_at(SW)


PLACES = st.tuples(st.integers(-200, 4200), st.integers(-200, 4200))
STEPS = st.one_of(
    st.tuples(st.just("join"), st.integers(0, 99), st.integers(1, 99)),
    st.tuples(st.just("draw"), st.integers(0, 99), st.lists(PLACES, min_size=2, max_size=4)),
    st.tuples(st.just("choose"), st.integers(0, 99), st.integers(0, 9)),
    st.tuples(st.just("name"), st.integers(0, 99), st.sampled_from("ABC")),
    st.tuples(st.just("undo"), st.just(0), st.none()),
)
BENT = [line((900, -900), (1300, 2000), (700, 3300), w=1000), line((-900, 2500), (4900, 3100), w=500)]
DISTRICTS = [GivenRegion(box(0, 0, 2500, 3800), "West", 7), GivenRegion(box(2000, 500, 3700, 4000), "East")]


def check_partition(division, shops, area=None):
    assert sorted(np.concatenate([each.retailers for each in division.regions])) == list(range(len(shops)))
    for region in division.regions:
        assert region.geometry.is_valid and (division.region_of[region.retailers] == region.number).all()
        # As it is written: far from the origin, where rounding is coarser.
        assert translate(region.geometry, 500_000, 4_000_000).is_valid
        if not division.is_given:
            assert max(region.geometry.distance(Point(xy)) for xy in shops[region.retailers]) < 0.1
    assert all(a.geometry.intersection(b.geometry).area < 1 for a, b in combinations(division.regions, 2))
    assert area is None or sum(each.geometry.area for each in division.regions) == pytest.approx(area, abs=1)


@given(st.lists(STEPS, min_size=3, max_size=7), st.sampled_from([(), (), DISTRICTS]), st.sampled_from([100, 700, 2000]))
def test_any_joins_splits_and_undos_leave_a_partition(steps, districts, max_detour):
    shops = scatter(90)
    planner = Planner(City(shops, barriers=BENT, regions=districts), max_area=1, max_retailers=45)
    history = [planner.look()]
    area = sum(each.geometry.area for each in history[0].regions)
    for kind, index, detail in steps:
        review, numbers = planner.review, list(planner.review.regions)
        number, sizes = numbers[index % len(numbers)], [len(each.retailers) for each in history[-1].regions]
        if kind == "undo":
            if planner.decisions:
                planner.decisions.pop()
                history.pop()
                assert companions(planner.look()) == companions(history[-1])
            continue
        if kind == "name":
            decision = review.name(number, detail)
        elif kind == "join":
            if (other := numbers[(index + detail) % len(numbers)]) == number:
                continue
            decision, parts = review.join(number, other), [len(review.regions[k].retailers) for k in (number, other)]
            sizes.remove(parts[0])
            sizes[sizes.index(parts[1])] += parts[0]
        else:
            found = review.candidates(number, Progress()) if kind == "choose" else []
            proposal = found[detail % len(found)] if found else None
            if not (proposal := review.proposal(number, np.array(detail, dtype=float)) if kind == "draw" else proposal):
                continue
            decision = review.split(proposal)
            sizes.remove(len(review.regions[number].retailers))
            sizes += [side.retailers for side in proposal.sides]
        planner.decisions.append(decision)
        history.append(planner.look())
        assert sorted(len(each.retailers) for each in history[-1].regions) == sorted(sizes)
        check_partition(history[-1], shops, area)
    check_partition(planner.look(max_detour=max_detour), shops)
    planner.decisions = []
    assert [(each.number, each.name, each.geometry.wkb) for each in planner.look().regions] == [
        (each.number, each.name, each.geometry.wkb) for each in history[0].regions
    ]


def test_decisions_hold_with_merging_kept_routes_and_steps():
    planner = Planner(City(GRID[::5], depots=[(2050, 2050)]), capacity=99, effort="quick", no_numba=True)

    def routes(keep=(), **changes):
        planner.look(**changes)
        return plan_routes(planner.divided, Progress(), keep).plan.routes

    planner.split((2000, 1000), (2000, 1000), (2000, 1100))
    assert [len(route.stops) for route in routes(merge_below=70)] == [40, 40]
    kept = routes([GivenRoute("Van", range(80), is_in_order=False)])
    assert [route.steps for route in kept] == [0, 0] and "Van" in {route.name for route in kept}
    (stepping,) = routes(cross_to_save=25)
    assert stepping.steps > 0
