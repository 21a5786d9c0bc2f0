"""The real roads of Jinan, with synthetic retailers along them."""

import numpy as np
from osgeo import ogr, osr
from scipy.spatial import cKDTree


def write_jinan(shared_data, path, retailers=16_285):
    """A GeoPackage with `retailers`, `roads` and `depot`."""
    nodes = {int(key): (x, y) for key, x, y in np.loadtxt(shared_data / "jinan/nodes.csv", delimiter=",")}
    pairs = np.loadtxt(shared_data / "jinan/edges.csv", delimiter=",")[:, :2].astype(int)
    ends = np.array([[nodes[one], nodes[other]] for one, other in pairs if one < other])
    rng = np.random.default_rng(0)
    # Each road is as likely as any other, so shops are dense where roads are short.
    chosen = ends[rng.integers(len(ends), size=retailers)]
    xy = chosen[:, 0] + rng.random((retailers, 1)) * (chosen[:, 1] - chosen[:, 0]) + rng.normal(0, 10, (retailers, 2))
    depot = xy[cKDTree(xy).query(np.median(xy, axis=0) + (4000, 3000))[1]]
    demand = np.round(rng.gamma(4.0, 12.5, retailers)).clip(1)
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(32650)
    source = ogr.GetDriverByName("GPKG").CreateDataSource(str(path))
    source.StartTransaction()
    for name, shape, fields, rows in (
        (
            "retailers",
            ogr.wkbPoint,
            ("id", "demand"),
            [([at], (k, int(d))) for k, (at, d) in enumerate(zip(xy, demand))],
        ),
        ("roads", ogr.wkbLineString, ("oneway",), [(line, (0,)) for line in ends]),
        ("depot", ogr.wkbPoint, (), [([depot], ())]),
    ):
        layer = source.CreateLayer(name, crs, shape)
        layer.CreateFields([ogr.FieldDefn(field, ogr.OFTInteger) for field in fields])
        for vertices, values in rows:
            feature, geometry = ogr.Feature(layer.GetLayerDefn()), ogr.Geometry(shape)
            for x, y in vertices:
                geometry.AddPoint_2D(x, y)
            feature.SetGeometry(geometry)
            for index, value in enumerate(values):
                feature.SetField(index, value)
            layer.CreateFeature(feature)
    source.CommitTransaction()
    return path
