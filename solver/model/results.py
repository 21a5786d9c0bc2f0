"""What the solver returns. Retailers are named by their index in the city's arrays."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..findings import Finding


@dataclass(frozen=True, eq=False)
class Cut:
    """One candidate for splitting a region.

    `kind` is line, chain, streets or straight. `verdict` is balanced or most_even if it was
    taken, and uneven if it was refused.
    """

    geometry: Any
    name: str
    kind: str
    n1: int
    n2: int
    verdict: str


@dataclass(frozen=True, eq=False)
class Split:
    """The split of one too-big region: the candidates tried, in order, of which the last was taken."""

    retailers: int
    allowed: float
    cuts: tuple[Cut, ...]


@dataclass(frozen=True, eq=False)
class Region:
    """A part of the city that is routed on its own.

    `splits` are those that led to it, earliest first. `name` is the planner's for it, if any.
    """

    number: int
    geometry: Any
    retailers: np.ndarray
    demand: float
    bounded_by: tuple[str, ...]
    splits: tuple[Split, ...]
    name: str = ""
    # The area, where the geometry is not in metres.
    ground_km2: float | None = None

    @property
    def area_km2(self) -> float:
        return float(self.geometry.area) / 1e6 if self.ground_km2 is None else self.ground_km2


@dataclass(frozen=True, eq=False)
class Border:
    """A piece of line, with the part that it played in dividing the city.

    `role` is must, close, split, own (the planner's) or unused; `kind` is barrier, street or straight.

    `w` is None where no crossing is known. `loose` marks a must-divide line that separates nothing. `forced` is must,
    may or ignore where the planner has said so.
    """

    geometry: Any
    name: str
    role: str
    kind: str
    w: float | None
    loose: bool = False
    forced: str = ""


@dataclass(frozen=True, eq=False)
class Crossing:
    """A place where the barrier `name` can be crossed. `source` is road or point."""

    x: float
    y: float
    name: str
    source: str


@dataclass(frozen=True)
class Suggestion:
    """The thresholds that were chosen for a city, with the regions that they give and the vehicles that those need.

    The figures `before` are for the thresholds as they were given. `vehicles_undivided` is what the load alone fills.
    """

    max_detour: float
    merge_below: int
    regions: int
    vehicles: int
    regions_before: int
    vehicles_before: int
    vehicles_undivided: int


@dataclass(frozen=True, eq=False)
class Division:
    """The city divided into regions.

    `region_of` holds each retailer's region number; 0 for one outside the study area.

    `is_given` marks regions that came as polygons. `lapses` says why each of the planner's decisions does not apply.
    """

    regions: tuple[Region, ...]
    borders: tuple[Border, ...]
    crossings: tuple[Crossing, ...]
    region_of: np.ndarray
    warnings: tuple[Finding, ...]
    suggested: Suggestion | None = None
    is_given: bool = False
    lapses: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Route:
    """One vehicle's trip from its depot and back, drawn and priced.

    `path` is the way driven, as (x, y) rows; `visits` holds each stop's row in it.

    `arrivals` are hours from leaving the depot. `problems` holds the codes of the limits that it breaks.
    `steps` counts its legs between stops in different regions.
    """

    name: str
    region: int
    depot: int
    stops: np.ndarray
    path: np.ndarray
    visits: np.ndarray
    arrivals: np.ndarray
    load: float
    km: float
    spread_km: float
    hours: float
    cost: float
    problems: tuple[str, ...] = ()
    steps: int = 0


@dataclass(frozen=True, eq=False)
class Plan:
    """A city's regions and routes, with their totals.

    `unserved` gives the reason for each retailer that is on no route.
    """

    division: Division
    routes: tuple[Route, ...]
    unserved: dict[int, Finding]
    km: float
    spread_km: float
    travel_cost: float
    vehicle_cost: float
    spread_cost: float
    warnings: tuple[Finding, ...]

    @property
    def steps(self) -> int:
        return sum(route.steps for route in self.routes)

    @property
    def total_cost(self) -> float:
        return self.travel_cost + self.vehicle_cost + self.spread_cost
