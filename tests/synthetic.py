"""Small synthetic cities and files."""

import json

import numpy as np
from barrier_routes.solver import Barrier, City, Road
from shapely.geometry import LineString, mapping

SHOPS = [
    ("007", "泰山超市", 117.001, 36.651, 5),
    ("370102199001011234", "黄河便利店", 117.012, 36.662, 7.5),
    ("A3", "明湖烟酒", 117.023, 36.643, 0),
    ("A4", "历下商店", 116.984, 36.634, 12),
    ("A5", "千佛山副食", 116.975, 36.675, 9),
    ("A6", "趵突泉门市", 117.006, 36.616, 6),
]


def shops_csv(path, rows=SHOPS, header="id,name,lon,lat,demand", encoding="utf-8"):
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n", encoding=encoding)
    return path


def geojson(path, *features):
    """Each feature is a shapely geometry, or that and its properties."""
    pairs = [each if isinstance(each, tuple) else (each, {}) for each in features]
    records = [
        {"type": "Feature", "geometry": shape and mapping(shape), "properties": fields} for shape, fields in pairs
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": records}))
    return path


def scatter(count, width=4000, height=None, seed=0):
    return np.random.default_rng(seed).random((count, 2)) * (width, height or width)


def line(*points, **details):
    return Barrier(LineString(points), **details)


def road(*points, **details):
    return Road(LineString(points), **details)


def street_grid(blocks, size, one_way=False):
    """Streets that share a vertex at each junction. Inner ones may alternate in direction."""
    marks = [k * size for k in range(blocks + 1)]
    ways = [(1, -1)[k % 2] if one_way and 0 < k < blocks else 0 for k in range(blocks + 1)]
    across = [road(*[(x, y) for x in marks], oneway=way) for y, way in zip(marks, ways)]
    return across + [road(*[(x, y) for y in marks], oneway=way) for x, way in zip(marks, ways)]


def two_banks(crossings=((0, 0),), **details):
    """Two shops on each bank, in line with the depot and the bridge."""
    shops = [(-200, 0), (-100, 0), (100, 0), (200, 0)]
    return City(shops, depots=(-300, 0), barriers=[line((0, -5000), (0, 5000), **details)], crossings=crossings)


def strips(counts):
    """A row of regions, each 1 km wide, with a bridge to the next."""
    xy = np.vstack([scatter(count, 900, seed=k) + (1000 * k + 50, 0) for k, count in enumerate(counts)])
    rivers = [line((1000 * k, -900), (1000 * k, 1900), w=900) for k in range(1, len(counts))]
    return City(xy, None, (500, 450), rivers, [(1000 * k, 450) for k in range(1, len(counts))])


def companions(division):
    return {frozenset(region.retailers.tolist()) for region in division.regions}


def changed_day(plan, path, share=0.05):
    """Writes a plan's stops as a table in which some have closed, are new, or have ±30% demand.

    Returns the demand by id, and the ids that did not change. The column `van` holds the plan's routes.
    """
    import checker  # Late: it needs GDAL, which the solver's tests run without.

    rng, rows, unchanged = np.random.default_rng(0), [], set()
    for stop in checker.read(plan, "stops"):
        key, (x, y), fate = str(stop["id"]), stop["geometry"].coords[0], rng.random() * 3 / share
        if fate >= 1:
            factor = rng.choice([0.7, 1.3]) if fate < 2 else 1
            rows.append((key, stop["route"], x, y, round(stop["demand"] * factor)))
        if 2 <= fate < 3:
            rows.append((f"new{key}", "", *((x, y) + rng.normal(0, 3e-4, 2)), round(rng.gamma(4.0, 12.5))))
        if fate >= 2:
            unchanged.add(key)
    shops_csv(path, rows, "id,van,lon,lat,demand")
    return {row[0]: row[4] for row in rows}, unchanged


def osm_town(path):
    """A river with one bridge and a shop on each bank, among things that are neither barriers nor roads."""
    ways = [
        ({"waterway": "river", "name": "Brook"}, [(6.01, 49.99), (6.01, 50.01)]),
        ({"waterway": "river", "tunnel": "culvert", "name": "Buried"}, [(6.004, 49.99), (6.004, 50.01)]),
        ({"railway": "tram", "name": "Tram"}, [(6.005, 49.99), (6.005, 50.01)]),
        ({"highway": "residential"}, [(6.0, 50.0), (6.009, 50.0)]),
        ({"highway": "residential", "bridge": "yes"}, [(6.009, 50.0), (6.011, 50.0)]),
        ({"highway": "residential"}, [(6.011, 50.0), (6.02, 50.0)]),
        (
            {"highway": "residential", "junction": "roundabout"},
            [(6.02, 50.0), (6.021, 50.0), (6.021, 50.001), (6.02, 50.0)],
        ),
        ({"highway": "footway"}, [(6.0, 50.001), (6.02, 50.001)]),
        (
            {"shop": "bakery", "building": "yes", "name": "East"},
            [(6.015, 50.0002), (6.0152, 50.0002), (6.0152, 50.0004), (6.015, 50.0002)],
        ),
    ]
    numbers = {at: k for k, at in enumerate(dict.fromkeys(at for _, points in ways for at in points), 2)}
    text = '<osm version="0.6"><node id="1" lon="6.002" lat="50.0002">'
    text += '<tag k="shop" v="kiosk"/><tag k="name" v="West"/></node>'
    text += "".join(f'<node id="{k}" lon="{x}" lat="{y}"/>' for (x, y), k in numbers.items())
    for k, (tags, points) in enumerate(ways, 1):
        text += f'<way id="{k}">' + "".join(f'<nd ref="{numbers[at]}"/>' for at in points)
        text += "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items()) + "</way>"
    path.write_text(f'<?xml version="1.0" encoding="UTF-8"?>\n{text}</osm>')
    return path
