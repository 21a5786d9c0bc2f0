"""Small synthetic cities and files."""

import json

import numpy as np
from shapely.geometry import LineString, mapping

from barrier_routes.solver import Barrier, Road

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
    records = [{"type": "Feature", "geometry": shape and mapping(shape), "properties": fields} for shape, fields in pairs]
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


def companions(division):
    return {frozenset(region.retailers.tolist()) for region in division.regions}
