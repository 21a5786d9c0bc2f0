"""A city in any CRS is planned in true metres, and its results come back in that CRS."""

import numpy as np
import pyproj
import pytest
from barrier_routes.solver import Barrier, City, InputError, Road, Settings, divide, plan, price
from barrier_routes.solver.georeference import solved_in_metres
from barrier_routes.solver.model.roads import TurnBan
from pytest import approx
from shapely.geometry import LineString, MultiLineString, Point, Polygon, box

GEOD = pyproj.Geod(ellps="WGS84")
SETTINGS = Settings(capacity=2, method="paper", no_numba=True)
SHOPS = [(116.99, 36.66), (116.98, 36.64), (117.03, 36.65), (117.04, 36.67)]


def city_in(crs, **more):
    move = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform
    river = Barrier(MultiLineString([[move(117.01, 36.5), move(117.01, 36.8)]]), "River")
    area = Polygon([move(*xy) for xy in box(116.95, 36.6, 117.05, 36.7).exterior.coords])
    shops = [move(*shop) for shop in SHOPS]
    return City(shops, None, [move(117, 36.65)], [river], [move(117.01, 36.69)], area=area, crs=crs, **more), move


@pytest.mark.parametrize("crs", ["EPSG:4326", 3857, "EPSG:4527", "+proj=utm +zone=50 +datum=WGS84 +units=us-ft"])
def test_lengths_and_areas_are_true_and_places_come_back(crs):
    city, move = city_in(crs)
    result, back = plan(city, SETTINGS), pyproj.Transformer.from_crs(crs, 4326, always_xy=True).transform
    assert len(result.routes) == 2
    for route in result.routes:
        assert route.km * 1000 == approx(GEOD.line_length(*back(*route.path.T)), rel=1e-5)
        assert route.path[route.visits] == approx(city.retailers[route.stops], rel=1e-9)
    division = result.division
    whole_km2 = abs(GEOD.geometry_area_perimeter(box(116.95, 36.6, 117.05, 36.7))[0]) / 1e6
    assert sorted(region.area_km2 / whole_km2 for region in division.regions) == approx([0.4, 0.6], rel=1e-3)
    for region in division.regions:
        assert all(region.geometry.contains(Point(xy)) for xy in city.retailers[region.retailers])
    assert back(division.crossings[0].x, division.crossings[0].y) == approx((117.01, 36.69), abs=1e-4)
    assert back(*division.borders[0].geometry.centroid.coords[0])[0] == approx(117.01, abs=1e-4)
    routes = {route.name: route.stops for route in result.routes}
    assert price(city, SETTINGS, routes).km == approx(result.km)
    assert divide(city_in(crs, regions=division.regions)[0]).region_of.tolist() == division.region_of.tolist()


def test_roads_are_moved_too():
    road = LineString([(117, 36.65), (117, 36.66), (117.01, 36.66)])
    result = plan(City([(117.01, 36.66)], depots=(117, 36.65), roads=[Road(road)], crs=4326), SETTINGS)
    assert result.km * 1000 == approx(2 * GEOD.geometry_length(road), rel=1e-5)


def test_a_turn_bans_point_stays_on_its_junction():
    road = Road(LineString([(117, 36.65), (117, 36.66)]), id="a", bans=[TurnBan("b", at=(117, 36.66))])
    seen = []
    solved_in_metres(City(SHOPS, roads=[road], crs=4326), lambda _, roads: seen.extend(roads.whole().lines.roads))
    assert seen[0].geometry.length == approx(1110, abs=1) and seen[0].bans[0].at == seen[0].geometry.coords[1]


def test_a_city_on_the_antimeridian_stays_in_one_piece():
    result = plan(City([(179.99, -16.8), (-179.99, -16.8)], depots=(179.98, -16.8), crs=4326), SETTINGS)
    assert result.km == approx(2 * GEOD.inv(179.98, -16.8, -179.99, -16.8)[2] / 1000, rel=1e-5)
    assert np.ptp(result.routes[0].path[:, 0]) == approx(0.03)


def test_degrees_without_a_crs_get_a_warning():
    def is_warned(result):
        return "looks_like_degrees" in {warning.code for warning in result.warnings}

    assert is_warned(plan(City(SHOPS, depots=(117, 36.65)), SETTINGS)) and is_warned(divide(City(SHOPS)))
    assert not is_warned(divide(City(SHOPS, crs=4326)))
    assert not is_warned(divide(City([(3, 4), (10, 12)]))) and not is_warned(divide(City([(0.5, 4), (170.5, 80)])))


@pytest.mark.parametrize(
    ("points", "crs", "words"),
    [
        (SHOPS, "nowhere", "not a CRS"),
        ([(36.6, 117)], 4326, "36.6, 117 is no place"),
        ([*SHOPS, (5e5, 4e6)], 4326, "500000"),
    ],
)
def test_a_wrong_crs_is_refused(points, crs, words):
    with pytest.raises(InputError, match=words):
        divide(City(points, crs=crs))
