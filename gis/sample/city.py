"""The synthetic city as layers."""

from __future__ import annotations

import numpy as np
from shapely.geometry import Polygon

from ...solver.findings import InputError
from ...solver.geometry import shapes
from ...solver.geometry.polyline import norm, unit
from ...solver.geometry.segments import Segments
from ...solver.language import tr
from ...solver.model.inputs import MAX_RETAILERS
from ..crs.projection import wkt_named
from ..feature_set import FeatureSet, line_wkb, point_wkb
from .landscape import Obstacle, density, features
from .orders import DEPOT_HOURS, Records, for_a_week, with_hours, with_returns
from .streets import Street, streets

RETAILERS = 16_285
CAPACITY = 5_000
_CRS, _CENTRE = "EPSG:32650", np.array([500_000.0, 4_060_000.0])
_DEPOT = np.array([[6_100.0, -2_300.0]])
_CLEAR_OF_BARRIERS_M = 70.0
# An order that no vehicle holds, and how rare it is.
_HYPERMARKET, _SHOPS_A_HYPERMARKET = 5_400, 1000


def sample_city(retailers: int = RETAILERS, seed: int = 0, kind: str = "") -> list[FeatureSet]:
    """The city's layers. Of the `kind` hours, returns or week, the same city has further fields and vehicles."""
    if not 1 <= retailers <= MAX_RETAILERS:
        message = tr("The sample takes from 1 to {most:,} retailers.", most=MAX_RETAILERS)
        raise InputError("retailer_count", message, "retailers")
    rng = np.random.default_rng(abs(seed))
    barriers = features(rng)
    network, crossings = streets(barriers, rng)
    kerbs = Segments.of([street.xy for street in network])
    shops = _shops(retailers, kerbs, barriers, rng)
    demand = np.round(rng.gamma(4.0, 12.5, retailers)).clip(1).astype(int).tolist()
    main = _main_roads(network, barriers[-1])
    ring = _ring_road(barriers[-1], kerbs)
    crs = wkt_named(_CRS)
    further, fleet = Records({}, [()] * retailers), []
    if kind:
        if kind == "returns":
            demand[::_SHOPS_A_HYPERMARKET] = [_HYPERMARKET] * len(demand[::_SHOPS_A_HYPERMARKET])
            further, vehicles = with_returns(demand, _shops(3, kerbs, barriers, rng) + _CENTRE, rng)
        else:
            further, vehicles = with_hours(demand, rng) if kind == "hours" else for_a_week(retailers, CAPACITY, rng)
        fleet = [FeatureSet("vehicles", "None", crs, *vehicles, [None] * len(vehicles.rows))]
    depot = {"name": "Synthetic depot", **({"hours": DEPOT_HOURS} if kind in ("hours", "returns") else {})}

    def points(name: str, fields: dict[str, str], rows: list, xy: np.ndarray) -> FeatureSet:
        return FeatureSet(name, "Point", crs, fields, rows, point_wkb(np.round(xy + _CENTRE, 2)))

    def lines(name: str, fields: dict[str, str], rows: list, of: list) -> FeatureSet:
        return FeatureSet(
            name, "LineString", crs, fields, rows, [line_wkb(np.round(each.xy + _CENTRE, 2)) for each in of]
        )

    return [
        points(
            "retailers",
            {"id": "int", "name": "text", "demand": "int", **further.fields},
            [(k, f"Synthetic shop {k}", amount, *further.rows[k - 1]) for k, amount in enumerate(demand, 1)],
            shops,
        ),
        lines(
            "barriers",
            {"name": "text", "kind": "text", "w_m": "real"},
            [(each.name, each.kind, None) for each in barriers] + [(each.name, "main road", each.w) for each in main],
            [*barriers, *main],
        ),
        lines(
            "roads",
            {"name": "text", "highway": "text", "oneway": "text"},
            [(each.name, "primary" if each.name else "residential", each.oneway) for each in network]
            + [(ring.name, "motorway", "no")],
            [*network, ring],
        ),
        points("depot", dict.fromkeys(depot, "text"), [tuple(depot.values())], kerbs.nearest(_DEPOT).xy + 15),
        points(
            "crossings", {"name": "text"}, [(name,) for name, _ in crossings], np.array([at for _, at in crossings])
        ),
        *fleet,
    ]


def _shops(count: int, kerbs: Segments, barriers: list[Obstacle], rng: np.random.Generator) -> np.ndarray:
    """Along the streets, as many as the density says however few the streets are."""
    middles = (kerbs.a + kerbs.b) / 2
    cell = np.unique((middles // 2000) @ (1, 1j), return_inverse=True)[1]
    weight = density(middles) * kerbs.length / np.bincount(cell, kerbs.length)[cell].clip(3000)
    weight *= rng.gamma(1.5, size=len(weight))
    walls = Segments.of([barrier.xy for barrier in barriers])
    segment = rng.choice(len(kerbs), 2 * count + 20, p=weight / weight.sum())
    aside = unit(kerbs.b - kerbs.a)[segment, ::-1] * (-1, 1) * rng.choice([-1, 1], (len(segment), 1))
    xy = kerbs.point(segment, rng.uniform(0.05, 0.95, len(segment))) + aside * rng.uniform(8, 30, (len(segment), 1))
    return np.delete(xy, walls.within(xy, _CLEAR_OF_BARRIERS_M).query, axis=0)[:count]


def _main_roads(network: list[Street], ring: Obstacle) -> list[Street]:
    """Outside the ring road, a dual carriageway is an undivided street."""
    town = Polygon(ring.xy)
    found = [street for street in network if street.w == 0]
    for street in (street for street in network if street.w):
        line = shapes.line(street.xy)
        for piece, w in ((line.intersection(town), street.w), (line.difference(town), 0.0)):
            found += [Street(shapes.vertices(part), street.name, w=w) for part in shapes.parts(piece, "LineString")]
    return found


def _ring_road(ring: Obstacle, kerbs: Segments) -> Street:
    """The ring passes through the nearer end of each street that crosses it, which makes a junction."""
    met = kerbs.meetings(ring.xy[:-1], ring.xy[1:])
    xy = ring.xy[:-1].copy()
    for junction in kerbs.point(met.segment, np.round(met.along_segment)):
        xy[norm(xy - junction).argmin()] = junction
    return Street(np.vstack([xy, xy[:1]]), ring.name)
