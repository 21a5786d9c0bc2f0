"""Improving and locking given routes. Four shops lie 1 and 2 km east and west of the depot, and a van takes two."""

import pytest
from synthetic import shops_csv

ROWS = [(1, 501_000, "a", 1), (2, 499_000, "a", 2), (3, 502_000, "b", 1), (4, 498_000, "b", 2)]
TERMS = {"crs": "EPSG:32650", "depot": "500000,4000000", "capacity": 2, "no_numba": True, "overwrite": True}


@pytest.fixture
def run(command, tmp_path):
    shops = shops_csv(tmp_path / "s.csv", [(*row, 4e6) for row in ROWS], "id,x,van,seq,y")
    return lambda kind, **flags: command(kind, retailers=shops, out="p.gpkg", seq_field="seq", **TERMS, **flags)


def test_improve_sends_one_van_east_and_one_west(run):
    before, after = (run(kind, route_field="van").summary for kind in ("price", "improve"))
    assert (before["km"], after["km"]) == pytest.approx((4 + 8, 4 + 4), rel=1e-3)
    assert after["improved"] == {"served": 0, "total_cost": pytest.approx(before["total_cost"] - after["total_cost"])}
    assert after["moved"] == 2


def test_a_locked_route_stays_and_an_unknown_one_is_refused(run):
    assert run("improve", route_field="van", lock="a").summary["km"] == pytest.approx(12, rel=1e-3)
    assert "“c” cannot be locked" in run("improve", route_field="van", lock="c").refusal()
