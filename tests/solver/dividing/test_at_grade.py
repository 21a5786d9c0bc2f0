"""A road with junctions at street level may divide, but never must."""

import pytest
from barrier_routes.solver import City, Settings, divide
from barrier_routes.solver.cache import StageCache
from barrier_routes.solver.model.overrides import Overrides
from barrier_routes.solver.planning.dividing import divide_city
from barrier_routes.solver.progress import Progress
from shapely.geometry import box
from synthetic import line, scatter


def upright(x=1500, **details):
    return line((x, -100), (x, 3100), **details)


def town(*barriers, **layers):
    return City(scatter(300, 3000), barriers=barriers, area=box(0, 0, 3000, 3000), **layers)


def roles(division):
    return {border.name: border.role for border in division.borders}


@pytest.mark.parametrize(("at_grade", "role", "regions"), [(False, "must", 2), (True, "unused", 1)])
def test_an_avenue_is_measured_but_need_not_divide(at_grade, role, regions):
    division = divide(town(upright(at_grade=at_grade), crossings=[(1500, 1000), (1500, 2000)]))
    assert [(border.w, border.role) for border in division.borders] == [(1500, role)]
    assert len(division.regions) == regions


@pytest.mark.parametrize("w", [900, None])
def test_the_avenue_with_the_largest_w_splits_first(w):
    city = town(upright(1400, name="wide", w=w, at_grade=True), upright(1500, name="narrow", w=400, at_grade=True))
    division = divide(city, Settings(max_area=1, max_retailers=200, balance="100"))
    assert roles(division) == {"wide": "split", "narrow": "unused"}


def test_the_planner_can_force_an_avenue():
    assert len(divide(town(upright(at_grade=True, must=True))).regions) == 2
    forced = Overrides(grades=((1500, 1500, "must"),))
    assert len(divide_city(town(upright(at_grade=True)), Settings(), Progress(), forced).division.regions) == 2


def test_an_avenue_hides_no_wall_that_lies_on_it():
    assert len(divide(town(upright(w=900, at_grade=True), upright(w=400))).regions) == 2


def test_a_change_of_the_mark_alone_is_noticed():
    cache = StageCache()
    for at_grade, regions in ((False, 2), (True, 1)):
        divided = divide_city(town(upright(at_grade=at_grade)), Settings(), Progress(), cache=cache)
        assert len(divided.division.regions) == regions
