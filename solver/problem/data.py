"""The whole city's routing problem, in the search's units."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..cache import digest
from ..model.settings import Settings
from ..travel.base import Travel
from .steps import StepRules
from .units import PER_HOUR, UNLIMITED


def load_scale(capacity: float) -> float:
    """What loads are multiplied by, to be whole numbers with eleven digits."""
    return 10.0 ** (11 - math.ceil(math.log10(capacity)))


@dataclass(frozen=True)
class VehicleType:
    """The limits on one route: its load in scaled units, its stops, and its time in hundredths of a second."""

    capacity: int
    most_stops: int
    most_time: int


@dataclass(frozen=True, eq=False)
class ProblemData:
    """All that routing needs to know: the legs, what each retailer asks for, the vehicle, and the prices.

    Whatever a retailer asks for is an array by retailer. `demand` is `given_demand` scaled to whole numbers, and
    `service` is the time at the stop in hundredths of a second. The prices are in `settings`. Without
    `step_rules`, the search takes no notice of regions, and so must be given one at a time.
    """

    settings: Settings
    travel: Travel
    vehicle: VehicleType
    given_demand: np.ndarray
    demand: np.ndarray
    service: np.ndarray
    step_rules: StepRules | None = None
    has_clock: bool = False

    def __post_init__(self) -> None:
        if self.timed:
            object.__setattr__(self, "travel", self.travel.punctual())

    @classmethod
    def of(
        cls, settings: Settings, travel: Travel, capacity: float, demand: np.ndarray, service_min: np.ndarray | None
    ) -> ProblemData:
        """The problem for a capacity and demands in the user's own unit."""
        scale = load_scale(capacity)
        vehicle = VehicleType(
            capacity=round(capacity * scale),
            most_stops=settings.max_stops or UNLIMITED,
            most_time=round(settings.shift * PER_HOUR) if settings.shift else UNLIMITED,
        )
        minutes = np.full(len(demand), settings.service_min) if service_min is None else service_min
        # Absurd values are capped, so that their sums fit 64 bits. They still break the limits.
        scaled_demand = np.round(np.minimum(demand, 50 * capacity) * scale).astype(np.int64)
        service = np.round(np.minimum(minutes, 1e7) * PER_HOUR / 60).astype(np.int64)
        return cls(settings, travel, vehicle, demand, scaled_demand, service)

    @property
    def timed(self) -> bool:
        """Whether the search must keep track of each route's duration."""
        return self.has_clock or self.settings.shift is not None or self.settings.even == "time"

    @property
    def has_time_limits(self) -> bool:
        return self.has_clock or self.settings.shift is not None

    def local_key(self, stops: np.ndarray) -> str:
        """A key for these stops, all that they ask for, and the legs among them and the depots."""
        travel = self.travel
        by_stop = (column[stops] for column in (travel.xy, self.demand, self.service))
        return digest(*by_stop, travel.xy[travel.depots], travel.local_key(stops))

    def fewest_routes(self, stops: np.ndarray) -> int:
        """The vehicles that these stops fill, by their load or by their number."""
        load = sum(self.demand[stops].tolist())
        return max(-(-load // self.vehicle.capacity), -(-len(stops) // self.vehicle.most_stops))
