"""GPX and KML: one track a route, and its stops."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ..read.numbers import as_text
from ..results.route_words import figures, problems
from .itinerary import Itinerary, itineraries
from .markup import DECLARATION, escaped
from .own_fields import OwnFields
from .paperwork import Paperwork


def write_gpx(path: Path, work: Paperwork) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.writelines(_gpx(itineraries(work.layers, cycle=work.cycle), OwnFields.among(work.layers["stops"].fields)))


def write_kml(path: Path, work: Paperwork) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.writelines(_kml(itineraries(work.layers, cycle=work.cycle), OwnFields.among(work.layers["stops"].fields)))


def _title(each: Itinerary, stop: Mapping[str, Any], own: OwnFields) -> str:
    return escaped(f"{each.title} / {stop['seq']}: {own.caption(stop) or as_text(stop['id'])}")


def _name(each: Itinerary) -> str:
    """A track's name. A device may show nothing else, so a broken limit stands in it."""
    return escaped(f"{each.title} ({problems(each.route)})" if problems(each.route) else each.title)


def _description(each: Itinerary) -> str:
    driver = as_text(each.route.get("driver"))
    return escaped(" · ".join(filter(None, (*each.particulars, driver, *figures(each.route)))))


def _gpx(routes: list[Itinerary], own: OwnFields) -> Iterator[str]:
    yield f'{DECLARATION}<gpx version="1.1" creator="Barrier Routes" xmlns="http://www.topografix.com/GPX/1/1">\n'
    for each in routes:
        for stop, (x, y) in zip(each.stops, each.places.tolist()):
            yield f'<wpt lat="{y:.7f}" lon="{x:.7f}"><name>{_title(each, stop, own)}</name>'
            yield f"<cmt>{escaped(stop['id'])}</cmt></wpt>\n"
        for number, (x, y) in each.halts.items():
            yield f'<wpt lat="{y:.7f}" lon="{x:.7f}"><name>{escaped(each.title)} / P{number}</name>'
            yield "<sym>Parking Area</sym></wpt>\n"
    for each in routes:
        yield f"<trk><name>{_name(each)}</name><desc>{_description(each)}</desc><trkseg>\n"
        yield from (f'<trkpt lat="{y:.7f}" lon="{x:.7f}"/>\n' for x, y in each.track.tolist())
        yield "</trkseg></trk>\n"
    yield "</gpx>\n"


def _kml(routes: list[Itinerary], own: OwnFields) -> Iterator[str]:
    yield f'{DECLARATION}<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Barrier Routes</name>\n'
    for each in routes:
        name, colour = _name(each), each.route["colour"]
        style = f"<LineStyle><color>ff{colour[5:7]}{colour[3:5]}{colour[1:3]}</color><width>3</width></LineStyle>"
        line = " ".join(f"{x:.7f},{y:.7f}" for x, y in each.track.tolist())
        yield f"<Folder><name>{name}</name>\n<Placemark><name>{name}</name>"
        yield f"<description>{escaped(_description(each))}</description><Style>{style}</Style>"
        yield f"<LineString><tessellate>1</tessellate><coordinates>{line}</coordinates></LineString></Placemark>\n"
        for stop, (x, y) in zip(each.stops, each.places.tolist()):
            # A description is shown as HTML, so it is escaped once more.
            yield f"<Placemark><name>{_title(each, stop, own)}</name>"
            yield f"<description>{escaped(escaped(stop['id']))}</description>"
            yield f"<Point><coordinates>{x:.7f},{y:.7f}</coordinates></Point></Placemark>\n"
        for number, (x, y) in each.halts.items():
            yield f"<Placemark><name>{escaped(each.title)} / P{number}</name>"
            yield f"<Point><coordinates>{x:.7f},{y:.7f}</coordinates></Point></Placemark>\n"
        yield "</Folder>\n"
    yield "</Document></kml>\n"
