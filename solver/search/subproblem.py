"""What a search is given: some stops, with some vehicles. It returns vehicles' days, each of which is allowed.

A stop that a search cannot serve is on none of them.
"""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

import numpy as np

from ..routing.borders import Borders
from ..routing.vehicle_day import VehicleDay


class Aim(Enum):
    """What a search is to do with the days that it starts from."""

    # Make the first routes. The start, if there is one, is today's work, and may break limits or lack stops.
    ROUTE = "route"
    # The start is what is left of routes whose other stops have gone to another region.
    REBUILD = "rebuild"
    # The start is allowed as it stands. Serve more, or lower its cost.
    IMPROVE = "improve"
    # The same, but make the work even.
    EVEN_OUT = "even out"


class Subproblem(NamedTuple):
    """Some `stops`, in rising order, with the `stock` of each pool that they may use, and the days to `start` from.

    `borders` say which steps the routes may take. A retailer should stay with its vehicle of `today`. For a rebuild,
    `shares` has the share of a vehicle that each of the city's retailers takes up.
    """

    aim: Aim
    stops: np.ndarray
    stock: np.ndarray
    borders: Borders
    start: Sequence[VehicleDay] = ()
    today: Sequence[VehicleDay] = ()
    shares: np.ndarray = np.empty(0)
