"""A region's mark changes with what its routes depend on, but not with the last bits of a transformed place."""

from dataclasses import replace

import pytest
from barrier_routes.solver import City, Settings, TurnBan
from barrier_routes.solver.planning.city.marks import region_marks
from barrier_routes.solver.planning.dividing import divide_city
from barrier_routes.solver.progress import Progress
from shapely.affinity import translate
from synthetic import line, scatter, street_grid

PARTS = ("shops", "depot", "roads", "ban", "home", "wall")


def marks(shift=0.0, parts=PARTS, earlier=()):
    by = {name: shift * (name in parts) for name in PARTS}
    roads = [
        replace(road, geometry=translate(road.geometry, by["roads"]), id=str(index))
        for index, road in enumerate(street_grid(4, 250))
    ]
    roads[1] = replace(roads[1], bans=(TurnBan("6", at=(250 + by["ban"], 250)),))
    city = City(
        scatter(20, 1000).round() + by["shops"],
        depots=(by["depot"], 0),
        barriers=[line((610 + by["wall"], -900), (610 + by["wall"], 1900), must=True)],
        roads=roads,
        vehicles=[{"capacity": 10, "start": (500 + by["home"], 0)}],
    )
    return region_marks(divide_city(city, Settings(cross_to_save=25), Progress()), earlier)


@pytest.mark.parametrize("earlier", [(), ["~nearby"]], ids=["every road", "nearby roads"])
def test_a_nanometre_changes_no_mark_but_a_metre_does(earlier):
    first = marks(earlier=earlier)
    assert len(first) == 2 and marks(1e-9, earlier=earlier) == marks(-1e-9, earlier=earlier) == first
    assert [part for part in PARTS if marks(1.0, [part], earlier) == first] == []


def test_marks_are_of_the_kind_of_the_earlier_ones():
    of_version_1_1 = marks(earlier=["0f"])
    assert all(mark.isalnum() for mark in of_version_1_1.values())
    assert marks(earlier=of_version_1_1.values()) == of_version_1_1 != marks()
    assert marks(earlier=marks().values()) == marks()
