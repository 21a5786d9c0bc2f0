"""Each vehicle's own law, from the tags to the km. A link of 1 km and a way round of 3 km join a depot and a shop."""

import html
import json

import checker
import pytest
from barrier_routes.gis.read.ban_text import ban_texts, bans_in
from barrier_routes.gis.read.limit_text import figure_in, limits_as_text, limits_in
from barrier_routes.gis.read.road_tags import road_meaning
from barrier_routes.solver.model.roads import Limit, Road, Size, TurnBan
from hypothesis import given
from hypothesis import strategies as st
from law_checker import Law, count_breaches
from osgeo import gdal, ogr
from shapely.geometry import LineString, Point, Polygon
from synthetic import geojson

LORRY = {"weight": 12, "height": 3.6, "width": 2.5, "length": 9}
FLEETS = {
    "van": "name,capacity\nVan,5\n",
    "lorry": "name,capacity,gross_t,height_m,width_m,length_m\nLorry,5,12,3.6,2.5,9\n",
}
LINK, WAY_ROUND = [(0, 0), (1000, 0)], [(0, 0), (0, 1000), (1000, 1000), (1000, 0)]


def degrees(x, y):
    return round(6 + x / 71_696, 7), round(50 + y / 111_229, 7)


def line(*points):
    return LineString([degrees(*at) for at in points])


def tags_of(text):
    return dict(pair.split("=", 1) for pair in text.split("|") if pair)


def town(path, way="", node="", ban="", route=""):
    """The link as the ways 1, 2 and 3. The tags are those of way 2, of its middle node, and of two relations."""

    def tags(text):
        return "".join(f'<tag k="{key}" v="{html.escape(value)}"/>' for key, value in tags_of(text).items())

    own = {7: node, 8: "shop=kiosk"}
    text = "".join(
        '<node id="{}" lon="{}" lat="{}">{}</node>'.format(k, *degrees(*at), tags(own.get(k, "")))
        for k, at in enumerate([*WAY_ROUND, (400, 0), (600, 0), (500, 0), (1000, -5)], 1)
    )
    road = "highway=residential"
    for k, nodes in enumerate([(1, 5), (5, 7, 6), (6, 4), (1, 2, 3, 4)], 1):
        tagged = road if k != 2 else way if route else f"{road}|{way}"
        text += f'<way id="{k}">' + "".join(f'<nd ref="{each}"/>' for each in nodes) + f"{tags(tagged)}</way>"
    member = '<member type="{}" ref="{}" role="{}"/>'.format
    if ban:
        members = member("way", 1, "from") + member("node", 5, "via") + member("way", 2, "to")
        text += f'<relation id="1">{members}{tags("type=restriction|" + ban)}</relation>'
    if route:
        text += f'<relation id="2">{member("way", 2, "")}{tags("type=route|route=ferry|" + route)}</relation>'
    path.write_text(f'<?xml version="1.0"?>\n<osm version="0.6">{text}</osm>')
    return path


@pytest.fixture
def drive(plan, tmp_path):
    def planned(roads, vehicle="van", shop=(1000, -5), **flags):
        (tmp_path / "fleet.csv").write_text(FLEETS[vehicle])
        shops, depot = geojson(tmp_path / "shops.geojson", Point(degrees(*shop))), "{},{}".format(*degrees(0, -5))
        return plan(shops, roads=roads, depot=depot, vehicles="fleet.csv", capacity=None, method=None, **flags)

    return planned


def km(finished):
    return round(finished.summary["km"], 1)


@pytest.mark.parametrize(
    ("text", "measure", "value"),
    [
        *((text, "gross_t", 7.5) for text in ("7.5", "7,5", "7.5t", "7500 kg", "7.500 kg", "7,500kg", "7500", "7.5吨")),
        *(("10000 lbs", "gross_t", 4.536), ("10 st", "gross_t", 9.072)),
        *((text, "height_m", 3.2) for text in ("3.2 m", "10'6\"", "10' 6''", "10 ft 6 in", "10.5 ft", "320 cm", "320")),
        *(("12'", "height_m", 3.658), ("3.799999952", "height_m", 3.8)),
    ],
)
def test_a_figure_in_any_unit(text, measure, value):
    assert figure_in(text, measure) == value


@pytest.mark.parametrize("text", ["low", "3 t", "-2", "3.5.1", "", "3-4", "10'6\"2"])
def test_what_is_no_height(text):
    with pytest.raises(ValueError, match=".*"):
        figure_in(text, "height_m")


LIMITS = st.builds(
    Limit,
    st.just("length_m"),
    st.integers(1, 30_000).map(lambda mm: mm / 1000),
    st.sampled_from(["no", "destination", "private"]),
    st.sampled_from([-1, 0, 1]),
)


@given(st.lists(LIMITS, max_size=3))
def test_limits_and_bans_come_back_from_their_text(limits):
    assert limits_in(limits_as_text(limits, "length_m"), "length_m") == limits
    sizes = tuple(Limit(each.measure, each.most) for each in limits)
    ban = TurnBan("7", ("1", "2"), True, (6.5, 50.25), sizes[:2], sizes[2:])
    assert bans_in(ban_texts([ban])[0]) == [ban]


@pytest.mark.parametrize(
    ("tags", "van", "light", "heavy"),
    [
        ("hgv=no", "yes", "no", "no"),
        ("motorcar=no|hgv=yes", "no", "yes", "yes"),
        ("motor_vehicle=no|goods=delivery", "destination", "no", "no"),
        ("goods=no", "no", "no", "no"),
        ("maxweight=3.5", "yes", "no", "no"),
        ("maxweight=2.8", "no", "no", "no"),
        ("maxweight=7.5", "yes", "yes", "no"),
        ("maxweight=2|maxweight:hgv=9", "no", "no", "no"),
        ("maxweight=3.5|maxweight:hgv=9", "yes", "yes", "no"),
        ("maxweightrating:hgv=2", "yes", "no", "no"),
        ("maxweight=7.5|maxweight:conditional=none @ destination", "yes", "yes", "destination"),
        ("maxweight=5|maxweight:conditional=9 @ delivery", "yes", "destination", "no"),
        ("maxweight=5|maxweight:destination=none", "yes", "destination", "destination"),
        ("maxweight=5|maxweight:conditional=none @ (06:00-11:00)", "yes", "no", "no"),
        ("maxweight:conditional=7.5 @ (22:00-06:00)", "yes", "yes", "no"),
        ("maxheight=4|maxheight:physical=3.3", "yes", "yes", "no"),
        ("maxheight=default|maxweight=0", "yes", "yes", "yes"),
        ("maxheight=below_default", "yes", "no", "no"),
        ("maxheight=['3.5', '4']", "yes", "yes", "no"),
        ("maxlength=8|maxwidth=2.6", "yes", "yes", "no"),
        ("hgv:conditional=no @ (weight>7.5)", "yes", "yes", "no"),
        ("hgv:conditional=no @ (weight>=7.5)", "yes", "no", "no"),
        ("hgv=no|hgv:conditional=yes @ (weight<=7.5)", "yes", "yes", "no"),
        ("hgv=no|hgv:conditional=yes @ delivery", "yes", "destination", "destination"),
        ("motor_vehicle:conditional=destination @ (length>8)", "yes", "yes", "destination"),
        ("access:conditional=no @ (weight>7.5 and length>8)", "yes", "yes", "no"),
        ("motor_vehicle:conditional=no @ (su,ph 10:00-18:00)", "yes", "yes", "yes"),
        ("motor_vehicle:conditional=no @ (su); no @ (mo-fr 07:00-09:00; sa 08:00-09:00)", "no", "no", "no"),
        ("motor_vehicle:conditional=no @ (mo-su 07:00-09:00)|hgv=yes", "no", "yes", "yes"),
        ("vehicle:conditional=no @ (2019 mar 1-2019 may 3); no @ snow; no @ hazmat", "yes", "yes", "yes"),
        ("vehicle:conditional=no @ (2019 mar 1-2099 may 3)", "no", "no", "no"),
        ("vehicle=no|vehicle:conditional=yes @ permit_holder; yes @ su", "no", "no", "no"),
        ("vehicle=no|vehicle:conditional=delivery @ (06:00-11:00 and weight<8)", "destination", "destination", "no"),
        ("highway=pedestrian|hgv=delivery|maxweight=7.5", "no", "destination", "no"),
    ],
)
def test_what_the_tags_allow_each_vehicle(tags, van, light, heavy):
    law = road_meaning({"highway": "residential", **tags_of(tags)}).law
    road = Road(None, access=law.vans, lorry_access=law.lorries, limits=law.limits)
    sizes = Size(), Size(7.5, 3.2, 2.3, 7), Size(12, 3.6, 2.5, 9)
    assert [road.access_for(size) for size in sizes] == [(each, each) for each in (van, light, heavy)]


@pytest.mark.parametrize(
    ("law", "van", "lorry"),
    [
        ({"way": "oneway=reversible"}, 6, 6),
        ({"way": "oneway=alternating"}, 2, 2),
        ({"way": "oneway:conditional=-1 @ (Mo-Sa 05:00-22:00)"}, 4, 4),
        ({"way": "oneway=yes|oneway:conditional=-1 @ (07:00-09:00)"}, 6, 6),
        ({"way": "oneway:hgv=yes"}, 2, 4),
        ({"way": "hgv=destination"}, 2, 6),
        ({"way": "hgv:backward=no"}, 2, 4),
        ({"way": "motorcar=no|hgv=yes"}, 6, 2),
        ({"way": "maxheight=10'6\""}, 2, 6),
        ({"way": "maxweight:forward=7500 kg"}, 2, 4),
        ({"way": "maxweight=7.5|maxweight:conditional=none @ destination"}, 2, 6),
        ({"node": "barrier=gate|locked=yes|access=permissive"}, 6, 6),
        ({"node": "barrier=bollard|access=permissive"}, 6, 6),
        ({"node": "barrier=horse_stile"}, 6, 6),
        ({"node": "barrier=height_restrictor|maxheight=1.7"}, 6, 6),
        ({"node": "barrier=height_restrictor|maxheight=3.6"}, 2, 2),
        ({"node": "barrier=lift_gate|hgv=no"}, 2, 6),
        ({"node": "maxwidth=2.2"}, 2, 6),
        ({"ban": "restriction:hgv=no_straight_on"}, 2, 4),
        ({"ban": "type=restriction:hgv|restriction=no_straight_on"}, 2, 4),
        ({"ban": "restriction=no_straight_on|except=hgv"}, 4, 2),
        ({"ban": "restriction:conditional=no_straight_on @ (weight<7.5)"}, 4, 2),
        ({"ban": "restriction:conditional=no_straight_on @ (Su); no_straight_on @ (length>6)"}, 2, 4),
        ({"ban": "restriction:conditional=no_straight_on @ (Mo-Fr 06:00-20:00); no_straight_on @ (weight>20)"}, 4, 4),
    ],
)
def test_the_file_and_a_shapefile_of_its_import_bind_each_vehicle_alike(law, van, lorry, drive, command, tmp_path):
    raw = town(tmp_path / "town.osm", **law)
    assert command("osm", raw, out="town.gpkg").status == 0
    gdal.VectorTranslate("roads.shp", "town.gpkg", layers=["roads"], dstSRS="EPSG:32632")
    for vehicle, size, length in (("van", {}, van), ("lorry", LORRY, lorry)):
        for roads in (raw, "roads.shp"):
            assert km(drive(roads, vehicle)) == length
        rules = Law(raw, **size)
        assert not count_breaches(rules, [route["geometry"].coords for route in checker.read("plan.gpkg", "routes")])
        # The checker would have seen it, had the link been taken both ways.
        link = [degrees(x, 0) for x in (0, 400, 500, 600, 1000, 600, 500, 400, 0)]
        assert any(rules.breaches(link, [(degrees(1000, -5), 5)]).values()) == (length > 2)


@pytest.mark.parametrize(
    ("way", "route", "length"),
    [
        ("route=ferry", "motor_vehicle=yes", 2),
        ("", "motorcar=yes", 2),
        ("route=ferry", "foot=yes", 6),
        ("route=ferry|motor_vehicle=no", "motor_vehicle=yes", 6),
    ],
)
def test_a_ferry_takes_the_tags_of_its_relation(way, route, length, drive, tmp_path):
    finished = drive(town(tmp_path / "town.osm", way, route=f"{route}|duration=00:30"), speeds="road")
    assert km(finished) == length and ("ferry" in finished.codes) == (length == 2)
    assert (finished.summary["hours"] > 1) == (length == 2)


def test_nobody_stops_on_a_motorroad(drive, command, tmp_path):
    assert command("osm", town(tmp_path / "town.osm", "highway=trunk|motorroad=yes"), out="town.gpkg").status == 0
    assert km(drive("town.gpkg", shop=(480, -5))) == 0.8 and km(drive("town.gpkg")) == 2


@pytest.mark.parametrize(
    ("hours", "flags", "is_shut"),
    [
        ("Mo-Sa 06:00-11:00", {}, False),
        ("Mo-Sa 06:00-11:00", {"depot_hours": "10:50-18:00"}, False),
        ("Mo-Sa 06:00-11:00", {"depot_hours": "11:00-18:00"}, True),
        ("Mo-Fr 06:00-11:00", {"depot_hours": "08:00-18:00", "weekday": "Sat"}, True),
        ("18:30-11:00", {"depot_hours": "08:00-18:00"}, False),
        ("18:30-11:00", {"depot_hours": "12:00-18:00"}, True),
        ("sunrise-sunset", {"depot_hours": "12:00-18:00"}, False),
    ],
)
def test_a_delivery_outside_its_streets_hours_is_named(drive, tmp_path, hours, flags, is_shut):
    # The shop is one minute from the depot.
    raw = town(tmp_path / "town.osm", f"highway=pedestrian|motor_vehicle:conditional=delivery @ ({hours})")
    codes = drive(raw, shop=(500, -5), **flags).codes
    assert "delivery_hours" in codes and ("street_shut" in codes) == is_shut


def test_a_stop_that_relies_on_delivery_hours_is_named(drive, tmp_path):
    raw = town(tmp_path / "town.osm", "highway=pedestrian|motor_vehicle:conditional=delivery @ (Mo-Sa 06:00-11:00)")
    finished = drive(raw, shop=(500, -5))
    (warning,) = (each for each in finished.summary["warnings"] if each["code"] == "delivery_hours")
    assert km(finished) == 1 and "“Mo-Sa 06:00-11:00”" in warning["message"] and "feature 0" in warning["message"]
    finished = drive(raw)
    assert km(finished) == 6 and "delivery_hours" not in finished.codes
    raw = town(tmp_path / "town.osm", "hgv=no|hgv:conditional=yes @ (06:00-11:00)")
    assert ["delivery_hours" in drive(raw, each, (500, -5)).codes for each in FLEETS] == [False, True]


def test_a_limit_can_be_typed_into_the_import(drive, command, tmp_path):
    assert command("osm", town(tmp_path / "town.osm", "maxheight=low"), out="town.gpkg").status == 0
    finished = drive("town.gpkg", "lorry")
    assert km(finished) == 2 and "“low”, in town.gpkg" in json.dumps(finished.summary, ensure_ascii=False)
    source = ogr.Open("town.gpkg", update=1)
    source.ExecuteSQL("UPDATE roads SET maxheight = '3,5 m' WHERE osm_id = '2'")
    del source
    finished = drive("town.gpkg", "lorry")
    assert km(finished) == 6 and "unknown_limit" not in finished.codes


@pytest.mark.parametrize(
    "fields",
    [
        {"MAX_HEIGHT": 3.5},
        {"限重": "10吨"},
        {"hgv_conditional": "no @ (weight>7.5)"},
        {"other_tags": '"maxlength"=>"8"'},
    ],
)
def test_the_limits_in_a_layer_of_ones_own(fields, drive, tmp_path):
    roads = geojson(tmp_path / "roads.geojson", (line(*LINK), fields), line(*WAY_ROUND))
    assert [km(drive(roads, each)) for each in FLEETS] == [2, 6]


@pytest.mark.parametrize(
    ("shape", "closed_to", "lengths"),
    [
        (line((500, -20), (500, 20)), None, [6, 6]),
        (line((500, -20), (500, 20)), "lorry", [2, 6]),
        (line((500, -20), (500, 20)), "All", [6, 6]),
        (Polygon(line((400, -20), (600, 20), (600, -20), (400, 30))), "Van; Bike", [6, 2]),
        (line((500, 20), (500, 90)), "", [2, 2]),
    ],
)
def test_a_closure_in_another_crs(shape, closed_to, lengths, drive, tmp_path):
    roads = geojson(tmp_path / "roads.geojson", line(*LINK), line(*WAY_ROUND))
    works = geojson(tmp_path / "works.geojson", (shape, {"CLOSED_TO": closed_to}))
    gdal.VectorTranslate("works.shp", str(works), dstSRS="EPSG:3857")
    assert [km(drive(roads, each, closed="works.shp")) for each in FLEETS] == lengths


def test_points_close_no_road(drive, tmp_path):
    roads, works = geojson(tmp_path / "roads.geojson", line(*LINK)), geojson(tmp_path / "works.geojson", Point(6, 50))
    assert "works.geojson holds points" in drive(roads, closed=works).refusal()
