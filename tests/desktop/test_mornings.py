"""Three days at a depot, in the real desktop."""

from pathlib import Path

import checker
import openpyxl
from launch import in_desktop
from synthetic import scatter, shops_csv

HEADER = ("Customer No", "Name", "Address", "lon", "lat", "boxes_today", "van")
PLACES = dict(enumerate(scatter(42).tolist(), 1))


def order(number, boxes, east=0.0):
    x, y = PLACES[number]
    place = (117 + x / 1e5 + east, 36.65 + y / 1e5)
    return (f"{number:05d}", f"Shop {number}", f"{number} <b>Canal</b> Street", *place, boxes, "AB"[number % 2])


def workbook(path, rows):
    book = openpyxl.Workbook()
    for row in (HEADER, *rows):
        book.active.append(row)
    book.save(path)


def test_monday_tuesday_and_wednesday(tmp_path):
    (folder := tmp_path / "depot").mkdir()
    lost = ("00099", "No place", "", None, None, 1, "A")
    workbook(folder / "mon.xlsx", [*(order(number, 30) for number in range(1, 31)), lost])
    # Two shops and the one without a place have gone, two are new, and number 7 has moved by 90 m.
    tuesday = [order(number, 25, east=0.001 * (number == 7)) for number in (41, 42, *range(30, 2, -1))]
    workbook(folder / "tue.xlsx", tuesday)
    # Saved by a program that drops leading zeros, and with far larger orders.
    shops_csv(folder / "wed.csv", [(int(row[0]), *row[1:5], 75, row[6]) for row in tuesday], ",".join(HEADER))

    days = in_desktop(f"{Path(__file__).with_name('mornings.py')}:three_mornings", tmp_path)

    locked = days.pop("locked")
    for day, planned in days.items():
        written = checker.routes_of(tmp_path / f"{day}.gpkg")
        assert {name: [str(stop["id"]) for stop in stops] for name, stops in written.items()} == planned
    stayed = [key for key in days["monday"][locked] if int(key) > 2]
    assert days["tuesday"][locked] == stayed and days["wednesday"][locked] == [key.lstrip("0") for key in stayed]
    was, now = ({key: name for name, keys in days[day].items() for key in keys} for day in ("monday", "tuesday"))
    assert len(now) == 30 and sum(was.get(key) == name for key, name in now.items()) >= 24
    assert max(len(keys) for name, keys in days["wednesday"].items() if name != locked) <= 4
