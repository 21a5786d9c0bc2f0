"""The shifted coordinates of Chinese web maps. The true constants are unpublished; these are in general use."""

from __future__ import annotations

from typing import Callable

import numpy as np

# Krasovsky's ellipsoid.
_RADIUS_M, _ECCENTRICITY_SQUARED = 6_378_245.0, 0.00669342162296594323
_WEST_SOUTH, _EAST_NORTH = (72.004, 0.8293), (137.8347, 55.8271)
_BAIDU_WAVE = np.pi * 3000 / 180
# (degrees to a half wave, metres east, metres north)
_WAVES = ((1, 20, 20), (3, 40, 40), (12, 150, 160), (30, 300, 320))


def to_wgs84(degrees: np.ndarray, datum: str) -> np.ndarray:
    """Rows of (longitude, latitude). Points outside China are not shifted by GCJ-02."""
    if datum == "bd09":
        degrees = _undone(bd09_from_gcj02, degrees)
    return degrees if datum == "wgs84" else _undone(gcj02_from_wgs84, degrees)


def gcj02_from_wgs84(degrees: np.ndarray) -> np.ndarray:
    x, y = (degrees - (105, 35)).T
    ripple = 20 * np.sin(6 * np.pi * x) + 20 * np.sin(2 * np.pi * x)
    east = 300 + x + 2 * y + 0.1 * (x * x + x * y + np.sqrt(np.abs(x)))
    east += 2 / 3 * (ripple + sum(size * np.sin(np.pi * x / span) for span, size, _ in _WAVES))
    north = -100 + 2 * x + 3 * y + 0.2 * y * y + 0.1 * x * y + 0.2 * np.sqrt(np.abs(x))
    north += 2 / 3 * (ripple + sum(size * np.sin(np.pi * y / span) for span, _, size in _WAVES))
    latitude = np.radians(degrees[:, 1])
    squash = 1 - _ECCENTRICITY_SQUARED * np.sin(latitude) ** 2
    across, along = (
        _RADIUS_M / np.sqrt(squash) * np.cos(latitude),
        _RADIUS_M * (1 - _ECCENTRICITY_SQUARED) / squash**1.5,
    )
    in_china = ((degrees >= _WEST_SOUTH) & (degrees <= _EAST_NORTH)).all(axis=1)
    return degrees + np.degrees(np.column_stack([east / across, north / along])) * in_china[:, None]


def bd09_from_gcj02(degrees: np.ndarray) -> np.ndarray:
    x, y = degrees.T
    radius = np.hypot(x, y) + 2e-5 * np.sin(y * _BAIDU_WAVE)
    turn = np.arctan2(y, x) + 3e-6 * np.cos(x * _BAIDU_WAVE)
    return np.column_stack([radius * np.cos(turn) + 0.0065, radius * np.sin(turn) + 0.006])


def _undone(shift: Callable[[np.ndarray], np.ndarray], shifted: np.ndarray) -> np.ndarray:
    guess = shifted
    for _ in range(6):
        guess = guess + shifted - shift(guess)
    return guess
