"""The synthetic city's rivers, railways and ring road, and where its people live. Metres from its centre."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

HALF_WIDTH_M, HALF_HEIGHT_M = 22_000, 17_000
# (x, y, radius) in km, and the share of the retailers.
_SETTLEMENTS = (
    (0.6, 0.1, 3.3, 0.56),
    (-4.5, -3.5, 1.5, 0.04),
    (4.5, 2.5, 1.5, 0.04),
    (-14.8, -6.5, 1.3, 0.055),
    (15.5, 4.0, 1.4, 0.065),
    (12.0, -8.5, 1.3, 0.05),
    (-6.0, 13.5, 1.1, 0.035),
    (-15.5, 3.5, 1.0, 0.035),
    (-4.0, -13.8, 0.9, 0.03),
)
_COUNTRYSIDE = 0.09


@dataclass(frozen=True, eq=False)
class Obstacle:
    """A river, railway or ring road of the synthetic city.

    `kind` is water, railway or motorway. Every street passes under it within `viaduct_m` of the centre.
    """

    name: str
    kind: str
    xy: np.ndarray
    viaduct_m: float = 0.0


def features(rng: np.random.Generator) -> list[Obstacle]:
    great = _winding(_curve([(-25, 6.5), (-15, 8.5), (-6, 10.3), (3, 10.8), (13, 12), (25, 10.5)]), 650, rng)
    clear = _winding(_curve([(4.5, -20), (3, -13), (1.2, -6), (1.7, 0), (0.6, 6), (2, 13)]), 380, rng)
    # The tributary ends where it meets the great river.
    north_of_it = clear[:, 1] > np.interp(clear[:, 0], *great[np.argsort(great[:, 0])].T)
    clear = clear[: north_of_it.argmax() + 1]
    main = _curve([(-25, -3.2), (-14, -1.8), (-5, 0.9), (4, 0.4), (12, -2.4), (25, -3.6)])
    fork = main[np.abs(main[:, 0] + 11_500).argmin()] / 1000
    turn = np.linspace(0, 2 * np.pi, 241)
    ring = np.column_stack([8800 * np.cos(turn), 7300 * np.sin(turn) - 600])
    ring *= (1 + 0.05 * np.sin(2 * turn) ** 2 + 0.015 * np.sin(3 * turn + rng.uniform(0, 6)))[:, None]
    ring[-1] = ring[0]
    return [
        Obstacle("Great River", "water", great),
        Obstacle("Clear River", "water", clear),
        Obstacle("Main Railway", "railway", main),
        Obstacle("Quarry Railway", "railway", _curve([fork, (-11.2, -4), (-11.3, -8), (-12.2, -12.6)])),
        Obstacle("City Viaduct", "railway", _curve([(-3.1, 0.95), (-2.8, -2), (-2.2, -4.6)]), 6000),
        Obstacle("Airport Expressway", "motorway", _curve([ring[14] / 1000, (11.6, 3.3), (16, 4.6), (25, 4.9)])),
        Obstacle("Coast Expressway", "motorway", _curve([ring[210] / 1000, (9.2, -8.2), (12.6, -9.6), (21, -16)])),
        Obstacle("Hill Expressway", "motorway", _curve([ring[100] / 1000, (-11.4, 3.6), (-15.6, 2.9), (-25, 3.2)])),
        Obstacle("Ring Road", "motorway", ring),
    ]


def within_limits(xy: np.ndarray) -> np.ndarray:
    """Whether each point lies in the municipality, which has a rounded, uneven outline."""
    x, y = (xy / (HALF_WIDTH_M, HALF_HEIGHT_M)).T
    turn = np.arctan2(y, x)
    return (np.abs(x) ** 2.6 + np.abs(y) ** 2.6) ** (1 / 2.6) < 0.96 + 0.04 * np.sin(5 * turn) + 0.02 * np.sin(9 * turn)


def density(xy: np.ndarray) -> np.ndarray:
    """The share of all retailers on a square kilometre."""
    total = np.full(len(xy), _COUNTRYSIDE / (4e-6 * HALF_WIDTH_M * HALF_HEIGHT_M))
    for x, y, radius, share in _SETTLEMENTS:
        away = ((xy / 1000 - (x, y)) ** 2).sum(axis=1)
        total += share / (2 * np.pi * radius**2) * np.exp(-away / (2 * radius**2))
    return total


def _curve(through_km: list) -> np.ndarray:
    # Late, since it is slow to import and only the sample needs it.
    from scipy.interpolate import CubicSpline

    points = 1000 * np.array(through_km, dtype=float)
    along = np.append(0, np.cumsum(np.hypot(*np.diff(points, axis=0).T)))
    return CubicSpline(along, points, bc_type="natural")(np.linspace(0, along[-1], int(along[-1] / 150)))


def _winding(xy: np.ndarray, swing: float, rng: np.random.Generator) -> np.ndarray:
    heading = np.gradient(xy, axis=0)
    normal = heading[:, ::-1] * (-1, 1) / np.hypot(*heading.T)[:, None]
    along = 150.0 * np.arange(len(xy))
    waves = sum(
        size * np.sin(along / (swing * length) + rng.uniform(0, 2 * np.pi))
        for size, length in ((1.0, 1.7), (0.45, 0.95), (0.12, 0.45))
    )
    return xy + normal * swing * np.reshape(waves, (-1, 1))
