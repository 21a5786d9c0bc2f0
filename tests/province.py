"""A synthetic province: uneven blocks with main roads, one-way streets and turn bans, in each format of roads."""

import itertools
from typing import NamedTuple

import numpy as np
from barrier_routes.solver import Road, TurnBan
from protobuf import block, field, steps, varint
from shapely.geometry import LineString

BLOCK_M = 200
CENTRE = (10.0, 50.0)
_M_A_DEGREE = (71_696, 111_229)
_RECORDS_A_BLOCK = 8000
_DRIVERS = {".gpkg": "GPKG", ".shp": "ESRI Shapefile", ".geojson": "GeoJSON"}


class Way(NamedTuple):
    """A road from one junction to the next. `ban` is the number of a way that may not be turned into, or 0."""

    number: int
    ends: tuple
    highway: str
    oneway: str
    ban: int


def place(junction):
    """A junction's metres from the centre. They are the same in a province of any size."""
    i, j = junction
    return BLOCK_M * i + (37 * i * i + 101 * j + 53 * i * j) % 61 - 30, BLOCK_M * j + (89 * i + 43 * j * j) % 59 - 29


def degrees(xy):
    return tuple(round(centre + each / unit, 7) for centre, each, unit in zip(CENTRE, xy, _M_A_DEGREE))


def _number(junction):
    return 10_000 * (junction[0] + 5000) + junction[1] + 5000


def ways(reach, is_land=lambda junction: True):
    """The roads among the junctions up to `reach` blocks from the centre. Every tenth is a main road."""
    found = []
    for i, j in filter(is_land, itertools.product(range(-reach, reach + 1), repeat=2)):
        for axis, (line, end) in enumerate(((j, (i + 1, j)), (i, (i, j + 1)))):
            if max(end) <= reach and is_land(end):
                oneway = "no" if line % 10 not in (3, 4) else "yes" if line % 2 else "-1"
                has_ban = axis == 0 and (i + 2 * j) % 23 == 0 and j < reach and is_land((i + 1, j + 1))
                number, ban = 2 * _number((i, j)) + axis, 2 * _number(end) + 1 if has_ban else 0
                found.append(Way(number, ((i, j), end), "residential" if line % 10 else "primary", oneway, ban))
    return found


def as_roads(ways):
    return [
        Road(
            LineString(map(place, way.ends)),
            oneway={"no": 0, "yes": 1, "-1": -1}[way.oneway],
            highway=way.highway,
            id=str(way.number),
            bans=[TurnBan(str(way.ban))] if way.ban else (),
        )
        for way in ways
    ]


def write(path, ways):
    """Writes the roads in the format of the path's suffix."""
    {".pbf": _write_pbf, ".osm": _write_xml}.get(path.suffix, _write_layer)(path, ways)
    return path


def _write_layer(path, ways):
    from osgeo import ogr, osr  # Late: the solver's tests run without GDAL.

    crs = osr.SpatialReference()
    crs.ImportFromEPSG(4326)
    crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    dataset = ogr.GetDriverByName(_DRIVERS[path.suffix]).CreateDataSource(str(path))
    layer = dataset.CreateLayer("roads", crs, ogr.wkbLineString)
    for name in ("osm_id", "highway", "oneway", "turn_bans"):
        column = ogr.FieldDefn(name)
        column.SetWidth(20)
        layer.CreateField(column)
    layer.StartTransaction()
    for way in ways:
        feature, line = ogr.Feature(layer.GetLayerDefn()), ogr.Geometry(ogr.wkbLineString)
        for index, value in enumerate((way.number, way.highway, way.oneway, f"no {way.ban}" if way.ban else "")):
            feature.SetField(index, str(value))
        for end in way.ends:
            line.AddPoint_2D(*degrees(place(end)))
        feature.SetGeometry(line)
        layer.CreateFeature(feature)
    layer.CommitTransaction()


def _junctions(ways):
    return sorted({end for way in ways for end in way.ends})


def _write_xml(path, ways):
    with path.open("w") as file:
        file.write('<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">\n')
        for each in _junctions(ways):
            file.write('<node id="{}" lon="{}" lat="{}"/>\n'.format(_number(each), *degrees(place(each))))
        for way in ways:
            file.write('<way id="{}"><nd ref="{}"/><nd ref="{}"/>'.format(way.number, *map(_number, way.ends)))
            file.write(f'<tag k="highway" v="{way.highway}"/><tag k="oneway" v="{way.oneway}"/></way>\n')
        for way in (way for way in ways if way.ban):
            members = ("way", way.number, "from"), ("node", _number(way.ends[1]), "via"), ("way", way.ban, "to")
            file.write(f'<relation id="{way.number}">')
            file.writelines('<member type="{}" ref="{}" role="{}"/>'.format(*each) for each in members)
            file.write('<tag k="type" v="restriction"/><tag k="restriction" v="no_left_turn"/></relation>\n')
        file.write("</osm>\n")


def _write_pbf(path, ways):
    words = ["", "highway", "oneway", "primary", "residential", "no", "yes", "-1"]
    words += ["type", "restriction", "no_left_turn", "from", "via", "to"]

    def indexes(*texts):
        return b"".join(varint(words.index(text)) for text in texts)

    def of_nodes(junctions):
        lon, lat = np.round(np.array([degrees(place(each)) for each in junctions]) * 1e7).astype(int).T.tolist()
        return field(2, field(1, steps(list(map(_number, junctions)))) + field(8, steps(lat)) + field(9, steps(lon)))

    def of_ways(ways):
        return b"".join(
            field(
                3,
                field(1, way.number)
                + field(2, indexes("highway", "oneway"))
                + field(3, indexes(way.highway, way.oneway))
                + field(8, steps(list(map(_number, way.ends)))),
            )
            for way in ways
        )

    def of_bans(ways):
        tags = field(2, indexes("type", "restriction")) + field(3, indexes("restriction", "no_left_turn"))
        roles, kinds = field(8, indexes("from", "via", "to")), field(10, bytes([1, 0, 1]))
        members = (field(9, steps([way.number, _number(way.ends[1]), way.ban])) for way in ways)
        return b"".join(
            field(4, field(1, way.number) + tags + roles + each + kinds) for way, each in zip(ways, members)
        )

    table = field(1, b"".join(field(1, word.encode()) for word in words))
    with path.open("wb") as file:
        file.write(block(b"OSMHeader", field(4, b"OsmSchema-V0.6") + field(4, b"DenseNodes")))
        for group, records in ((of_nodes, _junctions(ways)), (of_ways, ways), (of_bans, [w for w in ways if w.ban])):
            for first in range(0, len(records), _RECORDS_A_BLOCK):
                file.write(block(b"OSMData", table + field(2, group(records[first : first + _RECORDS_A_BLOCK]))))


def shops(count=60, seed=0):
    """Places in the 4 km square round the centre, which main roads bound."""
    return np.random.default_rng(seed).uniform(-1900, 1900, (count, 2))


def write_shops(path, places):
    path.write_text("id,lon,lat\n" + "".join("{},{},{}\n".format(k, *degrees(xy)) for k, xy in enumerate(places)))
    return path
