"""Days under way whose times can be worked out by hand. Shops lie on a line, 5 km and so ten minutes apart."""

from dataclasses import replace

import numpy as np
import pytest
from barrier_routes.solver import City, Closure, InputError, Limit, Road, Settings, price
from barrier_routes.solver.model.clock_text import clock_text
from barrier_routes.solver.underway.replan import replan
from pytest import approx
from shapely.geometry import LineString, box

TERMS = Settings(service_min=10, depot_hours="08:00-18:00", spread_cost=0, no_numba=True, effort="quick")
VANS = [{"name": name, "driver": name * 3, "count": 1, "capacity": 10, "trips": 2} for name in "ABC"]
EAST, WEST = [(5000, 0), (10_000, 0), (15_000, 0)], [(-5000, 0), (-10_000, 0)]


def city_of(shops, demand=None, vehicles=VANS, **more):
    return City(shops, demand or [2] * len(shops), [(0, 0)], vehicles=vehicles, **more)


def morning(city, terms=TERMS, **routes):
    """A is at its shops at 08:10, 08:30 and 08:50, and back at 09:30. B is at its own at 08:10 and 08:30."""
    routes = routes or {"A": [0, 1, 2], "B": [3, 4]}
    return price(city, terms, routes, vehicles={name: name[0] for name in routes})


def calls(plan, vehicle):
    routes = sorted((route for route in plan.routes if route.vehicle == vehicle), key=lambda route: route.trip)
    return [
        [(stop, clock_text(route.leaves + at + 1e-4)) for stop, at in zip(route.stops.tolist(), route.arrivals)]
        for route in routes
    ]


def test_a_lost_vans_goods_go_out_again_with_the_van_that_is_back_first():
    city = city_of(EAST + WEST, vehicles=VANS[:2])
    day = replan(city, replace(TERMS, reload_min=15), morning(city), "08:25", out_of_service="AAA")
    assert calls(day, "A") == [[(0, "08:10")]] and day.done == {"A": 1, "B": 1, "01-01": 0}
    # B is back at 09:00, and loads until 09:15.
    assert calls(day, "B")[0] == [(3, "08:10"), (4, "08:30")]
    assert calls(day, "B")[1] in ([(1, "09:35"), (2, "09:55")], [(2, "09:45"), (1, "10:05")])
    assert day.km == approx(5 + 20 + 30) and day.total_cost == approx(200 + 1.5 * 55)
    assert day.changed == ("A", "B") and day.undelivered == {"A": 4}
    assert replan(city, TERMS, day, 9).out_of_service == ("A",)


def test_goods_on_board_are_late_rather_than_unserved():
    city = city_of(EAST + WEST, windows=["", "08:00-08:45", "", "", ""])
    day = replan(city, TERMS, morning(city), "08:25", delay={"A": 25})
    assert calls(day, "A") == [[(0, "08:10"), (1, "08:55"), (2, "09:15")]] and day.changed == ("A",)
    (route,) = day.only("A")
    assert route.late * 60 == approx([0, 10, 0]) and route.problems == ("late",) and not day.unserved


def test_a_late_van_changes_its_order_to_be_in_time():
    city = city_of([*EAST, (20_000, 0)], windows=["", "", "", "08:00-09:25"])
    day = replan(city, TERMS, morning(city, A=[0, 1, 2, 3]), "08:25", delay="A=20")
    assert calls(day, "A") == [[(0, "08:10"), (1, "08:50"), (3, "09:20"), (2, "09:40")]]


def test_a_stop_that_was_passed_over_is_served_later_by_the_same_van():
    city = city_of(EAST + WEST)
    day = replan(city, TERMS, morning(city), "08:45", done=[1, 3, 4])
    assert calls(day, "A") == [[(1, "08:30"), (2, "08:50"), (0, "09:20")]] and day.changed == ("A",)


def test_an_order_that_grew_after_loading_gets_the_rest_by_another_trip():
    before = morning(city_of(EAST + WEST))
    day = replan(city_of(EAST + WEST, [2, 2, 7, 2, 1]), TERMS, before, "08:15")
    parts = [(route.name in "AB", amount) for route in day.routes for amount in route.delivered[route.stops == 2]]
    assert sorted(parts) == [(False, 5), (True, 2)] and day.undelivered == {"B": 1}


def test_a_lost_lorrys_load_is_cut_to_fit_the_vans():
    city = city_of(EAST[:1], [25], [{"name": "L", "count": 1, "capacity": 30}, *VANS])
    terms = replace(TERMS, split_orders=True)
    day = replan(city, terms, morning(city, terms, L=[0]), "08:05", out_of_service=["L"])
    assert sorted(route.load for route in day.routes) == [5, 10, 10] and not day.unserved


def test_a_van_on_the_road_collects_on_its_way_if_it_has_room():
    def collected_by(cancelled, amount):
        before = morning(city_of(EAST + WEST, pickup=[0] * 5))
        city = city_of([*EAST, *WEST, (12_500, 0)], [2] * 5 + [0], pickup=[0] * 5 + [amount])
        day = replan(city, TERMS, before, "08:25", cancelled=cancelled)
        return next(route.name for route in day.routes if 5 in route.stops)

    # What was loaded for a cancelled order stays on board, and takes up room.
    assert collected_by([], 9) == collected_by([2], 8) == "A" != collected_by([2], 9)


def test_a_further_trip_does_not_cost_the_driver_the_break():
    terms = replace(TERMS, break_min=45, break_hours="09:45-11:00")
    before = morning(city_of(EAST, vehicles=VANS[:1]), terms, A=[0, 1, 2])
    day = replan(city_of([*EAST, (-30_000, 0)], vehicles=VANS[:1]), terms, before, "09:00")
    second = next(route for route in day.routes if route.trip == 2)
    assert 9.75 <= second.rest <= 11 and second.returns == approx(9.5 + 2 + 1 / 6 + 0.75, abs=0.26)


@pytest.mark.parametrize("now", ["08:05", "08:15"])
def test_a_longer_stop_is_not_made_up_for_out_of_the_break(now):
    terms = replace(TERMS, break_min=30, break_hours="08:40-08:45")
    before = morning(city_of(EAST, vehicles=VANS[:1]), terms, A=[0, 1, 2])
    assert calls(before, "A") == [[(0, "08:10"), (1, "08:30"), (2, "09:20")]]
    assert replan(city_of(EAST, vehicles=VANS[:1]), terms, before, now).changed == ()
    # The second shop now takes four minutes more.
    day = replan(city_of(EAST, vehicles=VANS[:1], service_min=[10, 14, 10]), terms, before, now)
    assert calls(day, "A") == [[(0, "08:10"), (1, "08:30"), (2, "09:24")]]


def test_a_cancelled_orders_goods_count_in_an_overload():
    city = city_of(EAST, [2, 4, 2], pickup=[0, 0, 9])
    day = replan(city, TERMS, morning(city, A=[0, 1, 2]), 8.2, cancelled=[1])
    assert day.routes[0].excess == {"demand": approx(3)}


def test_an_order_that_an_urgent_one_pushes_out_says_so():
    before = morning(city_of(EAST[:2], [10, 10], VANS[:1]), A1=[0], A2=[1])
    day = replan(city_of([*EAST[:2], WEST[0]], [10] * 3, VANS[:1], priority=[0, 0, 1]), TERMS, before, 8.1)
    assert list(day.unserved) == [1] and "lost its place on A" in day.unserved[1].message


def test_an_order_that_is_too_late_says_so_and_grace_lets_it_in():
    before = morning(city_of(EAST + WEST))
    city = city_of([*EAST, *WEST, (0, 10_000)], windows=[""] * 5 + ["08:00-09:10"])
    day = replan(city, TERMS, before, 9)
    assert day.unserved[5].code == "no_time_left" and "09:00" in day.unserved[5].message and day.changed == ()
    again = replan(city, replace(TERMS, **dict(day.unserved[5].remedies)), day, 9)
    assert not again.unserved and len(again.changed) == 1
    assert max(route.late.max() for route in again.routes) * 60 == approx(10, abs=0.01)


@pytest.mark.parametrize(("closes", "trips", "offered"), [("09:10", 2, 30), ("08:40", 2, 60), ("09:10", 1, None)])
def test_grace_is_offered_only_where_it_helps(closes, trips, offered):
    vans = [{**each, "trips": trips} for each in VANS[:2]]
    before = morning(city_of(EAST + WEST, vehicles=vans))
    city = city_of([*EAST, *WEST, (0, 10_000)], vehicles=vans, windows=[""] * 5 + [f"08:00-{closes}"])
    assert dict(replan(city, TERMS, before, 9).unserved[5].remedies).get("grace_min") == offered


@pytest.mark.parametrize(
    ("demand", "hours", "trips"),
    [
        (2, "", [("09:00", 2)]),
        (9, "09:00-09:15", [("08:50", 1), ("09:50", 1)]),
        (2, "09:00-09:05", [("08:50", 1), ("09:40", 1)]),
    ],
)
def test_a_trip_that_is_being_loaded_stays_as_it_is_or_waits_for_its_new_goods(demand, hours, trips):
    """A is back at 08:30, and is to leave again at 08:50. At 08:40 an order comes in."""
    terms, vans, shops = replace(TERMS, reload_min=20), [{**VANS[0], "trips": 3}], [EAST[0], WEST[0], WEST[1]]
    routes = {"vehicles": {"A1": "A", "A2": "A"}, "trips": {"A1": 1, "A2": 2}}
    before = price(city_of(shops[:2], vehicles=vans), terms, {"A1": [0], "A2": [1]}, **routes)
    city = city_of(shops, [2, 2, demand], vans, windows=["", hours, "09:45-18:00" if demand > 2 else ""])
    later = sorted(replan(city, terms, before, "08:40").routes, key=lambda route: route.trip)[1:]
    assert [(clock_text(route.leaves + 1e-4), len(route.stops)) for route in later] == trips


def test_an_idle_van_is_loaded_before_it_leaves():
    city, terms = city_of(EAST, vehicles=VANS[:2]), replace(TERMS, reload_min=20)
    day = replan(city, terms, morning(city, terms, A=[0, 1, 2]), "08:25", out_of_service="A")
    assert [route.leaves for route in day.routes if route.vehicle == "B"] == approx([8.75])


def test_new_goods_do_not_get_into_a_van_that_was_loaded_the_evening_before():
    vans = [{**VANS[0], "start": (2500, 0), "preloaded": True}]
    before = morning(city_of(EAST, vehicles=vans), A=[0, 1, 2])
    day = replan(city_of([*EAST, (7500, 0)], vehicles=vans), TERMS, before, "07:00")
    assert [[stop for stop, _ in trip] for trip in calls(day, "A")] == [[0, 1, 2], [3]]


def test_the_rest_is_driven_in_the_traffic_of_its_hour():
    city, terms = city_of(EAST + WEST), replace(TERMS, traffic_hours="09:00-12:00=2")
    day = replan(city, terms, morning(city, terms), "08:25", delay={"A": 30})
    assert calls(day, "A") == [[(0, "08:10"), (1, "09:00"), (2, "09:30")]]


def test_after_midnight_a_night_shift_goes_on():
    city, terms = city_of(EAST + WEST), replace(TERMS, depot_hours="23:30-06:00")
    assert replan(city, terms, morning(city, terms), "00:10").done == {"A": 2, "B": 2}


@pytest.mark.parametrize(
    ("now", "news", "subject"),
    [
        ("soon", {}, "now"),
        (9, {"out_of_service": "D"}, "out_of_service"),
        (9, {"delay": "A"}, "delay"),
        (9, {"delay": {"A": -5}}, "delay"),
        (9, {"cancelled": [5]}, "plan"),
    ],
)
def test_bad_news_is_refused(now, news, subject):
    city = city_of(EAST + WEST)
    with pytest.raises(InputError) as refusal:
        replan(city, TERMS, morning(city), now, **news)
    assert refusal.value.subject == subject


def test_a_street_that_is_closed_to_the_lorry_gets_its_goods_by_a_van():
    steps = [1000.0 * k for k in range(4)]
    roads = [Road(LineString(line)) for at in steps for line in ([(at, k) for k in steps], [(k, at) for k in steps])]
    vans = [{"name": "L", "count": 1, "capacity": 10, "gross_t": 12}, VANS[0]]
    city = city_of([(1500, 10), (2990, 500), (2990, 2500)], vehicles=vans, roads=roads)
    closed = [Closure(box(1000.5, -300, 1999, 300), "L"), Closure(box(2700, 2001, 3300, 2999), "L")]
    day = replan(replace(city, closed=closed), TERMS, morning(city, L=[0, 1, 2]), "08:10")
    assert {route.vehicle: route.stops.tolist() for route in day.routes} == {"L": [0, 1], "A": [2]}
    assert not any(route.problems for route in day.routes) and day.undelivered == {"L": 2}


def with_a_long_way_round(**van):
    """A goes 5 km east and then 5 km west. With the closure, the east is 35 km away."""
    roads = [[(-5000, 0), (0, 0), (5000, 0)], [(0, 0), (0, 15_000), (5000, 15_000), (5000, 0)]]
    city = city_of([EAST[0], WEST[0]], [10, 10], [{**VANS[0], **van}], roads=[Road(LineString(each)) for each in roads])
    before = price(city, TERMS, {"A1": [0], "A2": [1]}, vehicles={"A1": "A", "A2": "A"}, trips={"A1": 1, "A2": 2})
    return replace(city, closed=[LineString([(2500, -20), (2500, 20)])]), before


def test_a_closure_on_the_way_back_postpones_the_next_trip():
    city, before = with_a_long_way_round()
    day = replan(city, TERMS, before, "08:15")
    assert calls(day, "A") == [[(0, "08:10")], [(1, "09:40")]] and day.changed == ("A",)


def test_a_closure_adds_no_km_to_a_trip_that_is_over():
    city, day = with_a_long_way_round(max_km=50)
    for delay in ({}, {"A": 5}):
        day = replan(city, TERMS, day, "08:30", delay=delay)
        assert [(route.km, route.problems) for route in day.routes] == [(approx(10), ())] * 2


def behind_a_height_bar(metres, demand):
    bar = Road(LineString([(2000, 0), (2000, metres)]), limits=[Limit("height_m", 2.5)])
    vehicles = [{**VANS[0], "trips": 4}, {"name": "L", "count": 1, "capacity": 40, "trips": 2, "height_m": 3.5}]
    roads = [Road(LineString([(0, 0), (2000, 0), (4000, 0)])), bar]
    return city_of([(4000, 0), (2000, metres)][: len(demand)], demand, vehicles, roads=roads)


def test_a_new_order_is_split_for_the_vans_that_can_get_there():
    terms = replace(TERMS, split_orders=True)
    day = replan(behind_a_height_bar(3000, [30, 25]), terms, morning(behind_a_height_bar(3000, [30]), L=[0]), "08:05")
    assert sorted(route.load for route in day.routes if route.vehicle == "A") == [5, 10, 10]


def test_the_lorry_may_park_farther_off_once_the_van_is_lost():
    city = behind_a_height_bar(150, [30, 5])
    day = replan(city, TERMS, morning(city, L=[0], A=[1]), "07:30", out_of_service="A")
    assert not day.unserved and {route.vehicle for route in day.routes} == {"L"}


@pytest.mark.parametrize("was", ["one van", "a jam", "a closure"])
def test_those_who_found_no_room_are_tried_again_on_other_terms(was):
    city = replace(with_a_long_way_round()[0], closed=(), windows=["08:00-09:15"] * 2)
    before, terms = {
        "one van": (replace(city, vehicles=[{**VANS[0], "trips": 1}]), TERMS),
        "a jam": (city, replace(TERMS, traffic_hours="08:00-12:00=3")),
        "a closure": (replace(city, closed=[LineString([(2500, -20), (2500, 20)])]), TERMS),
    }[was]
    first = morning(before, terms, A=[0])
    assert list(replan(before, terms, first, "07:30").unserved) == [1]
    now = replace(before, vehicles=[*before.vehicles, VANS[1]]) if was == "one van" else city
    assert not replan(now, TERMS, first, "07:30").unserved


def test_a_plan_of_several_days_is_refused():
    city = city_of(EAST + WEST)
    with pytest.raises(InputError, match="one day"):
        replan(city, TERMS, morning(city, replace(TERMS, days=2)), 9)


@pytest.mark.parametrize("delay", [{"A": np.int64(25)}, {"A": np.float32(25)}, "A=25.0 min", "A=25,0 min, B=0"])
def test_a_delay_may_be_any_kind_of_number(delay):
    city = city_of(EAST + WEST)
    assert calls(replan(city, TERMS, morning(city), "08:25", delay=delay), "A")[0][1] == (1, "08:55")
