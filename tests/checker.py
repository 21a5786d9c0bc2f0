"""Checks a written plan against its input. It shares no code with the product: only GDAL, pyproj, shapely and numpy."""

from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
import pyproj
from osgeo import ogr, osr
from pytest import approx
from scipy.spatial import cKDTree
from shapely import wkb
from shapely.geometry import LineString
from shapely.ops import transform, unary_union

# Debian's pyproj does not find its data from inside a venv.
pyproj.datadir.set_data_dir(next(path for path in osr.GetPROJSearchPaths() if Path(path, "proj.db").exists()))
GEOD = pyproj.Geod(ellps="WGS84")


def read(path, name, degrees=True):
    """A layer's records, each with its `geometry`. `path` is a GeoPackage, or the x.shp of x_name.shp."""
    path = Path(path)
    source = ogr.Open(str(path.with_name(f"{path.stem}_{name}.shp") if path.suffix == ".shp" else path))
    layer = source.GetLayer(0) if path.suffix == ".shp" else source.GetLayer(name)
    move = degrees and pyproj.Transformer.from_crs(layer.GetSpatialRef().ExportToWkt(), 4326, always_xy=True).transform
    records = []
    for feature in layer:
        shape = feature.GetGeometryRef() and wkb.loads(bytes(feature.GetGeometryRef().ExportToWkb()))
        records.append({**feature.items(), "geometry": transform(move, shape) if shape is not None and move else shape})
    return records


def lines_of(shape):
    return [
        np.array(part.coords)
        for part in getattr(shape, "geoms", [shape])
        if part.geom_type == "LineString" and not part.is_empty
    ]


def flattener(origin):
    """Degrees to metres round `origin`."""
    return pyproj.Proj(proj="tmerc", lon_0=origin[0], lat_0=origin[1], ellps="WGS84")


def routes_of(path):
    """Each route's stops, in order."""
    routes = defaultdict(list)
    for stop in sorted(read(path, "stops"), key=lambda stop: stop["seq"]):
        routes[stop["route"]].append(stop)
    return dict(routes)


def cost_of(km, stops_by_route, prices=(1.5, 100, 0.5)):
    """(travel, vehicles, spread), for routes given as arrays of metres."""
    spread = sum(np.linalg.norm(xy - xy.mean(axis=0), axis=1).sum() for xy in stops_by_route) / 1000
    return prices[0] * km, prices[1] * len(stops_by_route), prices[2] * spread


def check_plan(
    path,
    demand,
    summary,
    capacity,
    *,
    prices=(1.5, 100, 0.5),
    max_stops=None,
    shift=None,
    service_min=0,
    speed=30,
    on_roads=False,
):
    """`demand` maps each input id to its demand."""
    stops, lines = routes_of(path), {route["route"]: route for route in read(path, "routes")}
    unserved = read(path, "unserved", degrees=False)
    assert Counter(each["id"] for each in [*sum(stops.values(), []), *unserved]) == Counter(list(demand)), (
        "each retailer once"
    )
    assert all(each["reason"] for each in unserved)
    assert set(stops) == set(lines)
    flat = flattener(next(iter(stops.values()))[0]["geometry"].coords[0])
    km, places = 0.0, []
    for name, route in lines.items():
        mine, way = stops[name], np.array(route["geometry"].coords)
        degrees = np.array([stop["geometry"].coords[0] for stop in mine])
        length = GEOD.line_length(*way.T) / 1000
        load = sum(demand[stop["id"]] for stop in mine)
        hours = length / speed + len(mine) * service_min / 60
        assert [stop["seq"] for stop in mine] == list(range(1, route["stops"] + 1))
        assert load <= capacity * (1 + 1e-9) and route["load"] == approx(load), "no load above Q"
        assert len(mine) <= (max_stops or np.inf) and hours <= (shift or np.inf) + 1e-4
        assert (route["km"], route["hours"]) == approx((length, hours), rel=1e-4, abs=1e-5)
        assert way[0] == approx(way[-1], abs=1e-9), "from the depot to the depot"
        arrivals = [stop["arrival_h"] for stop in mine]
        assert arrivals == sorted(arrivals) and arrivals[-1] <= hours + 1e-3
        if not on_roads:
            remaining, doors = iter(way), degrees[np.append(True, np.diff(degrees, axis=0).any(axis=1))]
            assert all(any(np.abs(vertex - door).max() < 1e-7 for vertex in remaining) for door in doors), "in order"
        km += length
        places.append(np.column_stack(flat(*degrees.T)))
    costs = cost_of(km, places, prices)
    assert [summary[name] for name in ("travel_cost", "vehicle_cost", "spread_cost")] == approx(
        costs, rel=1e-4, abs=1e-4
    )
    assert summary["total_cost"] == approx(sum(costs), rel=1e-4) == sum(route["cost"] for route in lines.values())
    assert (summary["retailers"], summary["unserved"], summary["routes"]) == (len(demand), len(unserved), len(lines))
    assert summary["served"] + summary["unserved"] == len(demand)


def check_sides(path, barrier):
    """`barrier`, in degrees, crosses the whole city or is a ring: an odd count of crossings parts two stops."""
    for name, stops in routes_of(path).items():
        for one, other in zip(stops, stops[1:]):
            met = LineString([one["geometry"].coords[0], other["geometry"].coords[0]]).intersection(barrier)
            count = 0 if met.is_empty else len(getattr(met, "geoms", [met]))
            assert count % 2 == 0, f"route {name} is on both sides of a barrier"


def check_regions(path, retailers):
    regions, stops = read(path, "regions"), read(path, "stops")
    assert len(stops) == len({stop["id"] for stop in stops}) == retailers
    assert Counter(stop["region"] for stop in stops) == {region["region"]: region["retailers"] for region in regions}
    assert all(region["geometry"].is_valid for region in regions)
    outlines = [region["geometry"] for region in regions]
    assert unary_union(outlines).area == approx(sum(outline.area for outline in outlines), rel=1e-6), "no overlap"
    grown = {region["region"]: region["geometry"].buffer(2e-6) for region in regions}
    assert all(grown[stop["region"]].contains(stop["geometry"]) for stop in stops[:: 1 + len(stops) // 1500])


def check_on_roads(path, roads):
    """Every piece of every route lies on one segment of a road, in a direction in which that may be driven."""
    flat = flattener(roads[0]["geometry"].coords[0])

    def pieces(shape):
        xy = np.column_stack(flat(*np.array(shape.coords).T)) @ (1, 1j)
        return np.column_stack([xy[:-1], xy[1:]])[np.abs(np.diff(xy)) > 0.01]

    allowed = [pieces(road["geometry"]) for road in roads if road["oneway"] != "-1"]
    allowed = np.vstack(allowed + [pieces(road["geometry"])[:, ::-1] for road in roads if road["oneway"] != "yes"])
    counts = (np.abs(allowed[:, 1] - allowed[:, 0]) // 20).astype(int) + 1
    owner = np.repeat(np.arange(len(allowed)), counts)
    share = np.concatenate([(np.arange(count) + 0.5) / count for count in counts])
    posts = allowed[owner, 0] + share * (allowed[owner, 1] - allowed[owner, 0])
    tree = cKDTree(np.column_stack([posts.real, posts.imag]))
    driven = np.unique(np.vstack([pieces(route["geometry"]) for route in read(path, "routes")]), axis=0)
    middles = driven.mean(axis=1)
    near = allowed[owner[tree.query(np.column_stack([middles.real, middles.imag]), 40)[1]]]
    size = np.abs(near[..., 1] - near[..., 0])
    # In each candidate's own frame: metres along it, and metres beside it.
    start, end = ((driven[:, [k]] - near[..., 0]) * size / (near[..., 1] - near[..., 0]) for k in (0, 1))
    fits = (np.abs(start.imag) < 0.3) & (np.abs(end.imag) < 0.3) & (start.real > -0.3) & (end.real < size + 0.3)
    assert (fits & (start.real < end.real + 0.03)).any(axis=1).all(), "off the roads, or against a one-way street"


def share_on_lines(path, records, within=10):
    """How much of the split borders' length lies this near to the records' lines."""
    splits = [each["geometry"] for each in read(path, "borders") if each["role"] == "split"]
    flat = flattener(splits[0].centroid.coords[0])

    def posts(shapes):
        found = []
        for line in (line for shape in shapes for line in lines_of(shape.boundary if shape.area else shape)):
            xy = np.column_stack(flat(*line[:, :2].T))
            along = np.append(0, np.linalg.norm(np.diff(xy, axis=0), axis=1).cumsum())
            found.append(np.column_stack([np.interp(np.arange(0, along[-1], 4), along, axis) for axis in xy.T]))
        return np.vstack(found)

    return float((cKDTree(posts(each["geometry"] for each in records)).query(posts(splits))[0] <= within).mean())


def check_must_lines(path):
    """No two stops of a route are in different regions, and no leg between them passes over a must-divide line.

    That is, except at a crossing that was found.
    """
    walls = unary_union([each["geometry"] for each in read(path, "borders") if each["role"] == "must"])
    gates = unary_union([each["geometry"] for each in read(path, "crossings_found")])
    for route in read(path, "routes"):
        met = route["geometry"].intersection(walls)
        for place in () if met.is_empty else getattr(met, "geoms", [met]):
            assert place.distance(gates) < 3e-4, f"route {route['route']} jumps a barrier"
    assert all(len({stop["region"] for stop in stops}) == 1 for stops in routes_of(path).values())
