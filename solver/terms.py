"""A plan's limits and prices in the whole numbers that the kernels count in, so that a full load is exactly full."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .settings import Settings

PER_METRE = 100
PER_HOUR = 360_000
UNLIMITED = 1 << 60
# Three legs' worth must fit 32 bits.
LONGEST_LEG = (1 << 31) // 3


@dataclass(frozen=True, eq=False)
class Terms:
    """`demand` and `service` are by retailer; `service` and `most_time` are in hundredths of a second."""

    settings: Settings
    demand: np.ndarray
    service: np.ndarray
    capacity: int
    most_stops: int
    most_time: int

    @classmethod
    def of(cls, demand: np.ndarray, service_min: np.ndarray | None, settings: Settings, capacity: float) -> Terms:
        scale = 10.0 ** (11 - math.ceil(math.log10(capacity)))
        minutes = np.full(len(demand), settings.service_min) if service_min is None else service_min
        return cls(
            settings,
            np.round(np.minimum(demand, 50 * capacity) * scale).astype(np.int64),
            np.round(np.minimum(minutes, 1e7) * PER_HOUR / 60).astype(np.int64),
            round(capacity * scale),
            settings.max_stops or UNLIMITED,
            round(settings.shift * PER_HOUR) if settings.shift else UNLIMITED,
        )

    @property
    def timed(self) -> bool:
        return self.settings.shift is not None or self.settings.even == "time"
