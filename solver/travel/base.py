"""What every kind of travel offers."""

from __future__ import annotations

import copy
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from ..findings import Finding
from ..progress import Progress


class DrivenPath(NamedTuple):
    """The way through some sites: its vertices, each site's row among them, and the hours of each leg.

    `trespasses` are the legs that had to go straight over a must-divide line. `by_ferry` are those on a ferry.
    """

    path: np.ndarray
    visits: np.ndarray
    hours: np.ndarray
    trespasses: tuple[int, ...] = ()
    by_ferry: tuple[int, ...] = ()


class Travel(ABC):
    """The legs between sites: as tables for the search to choose by, and as lines to draw.

    Sites are the retailers, by their index, and after them the depots. `xy` holds their places. `unreachable` gives
    the reason for each retailer that no leg leads to. `ignores_classes` if roads that have classes are driven at a
    flat speed. While `is_punctual`, no leg is drawn slower than the table has it for the sake of a shorter route.
    """

    def __init__(self, xy: np.ndarray, depots: np.ndarray, metres_an_hour: float) -> None:
        self.xy, self.depots, self.metres_an_hour = xy, depots, metres_an_hour
        self.unreachable: dict[int, Finding] = {}
        self.warnings: list[Finding] = []
        self.road_joins = ""
        self.ignores_classes = self.is_punctual = False
        self._progress = Progress()

    def watched_by(self, progress: Progress) -> Travel:
        """The same ways, for a job that may be cancelled. A Travel itself outlives its first job."""
        watched = copy.copy(self)
        watched._progress = progress
        return watched

    def punctual(self) -> Travel:
        """The same ways, for a search that goes by the table's hours."""
        punctual = copy.copy(self)
        punctual.is_punctual = True
        return punctual

    def sites_of(self, stops: np.ndarray, depot: int) -> np.ndarray:
        return np.concatenate([self.depots[[depot]], stops, self.depots[[depot]]])

    def islands(self, stops: np.ndarray) -> np.ndarray:
        """A label for each stop, equal for those that can reach each other without trespassing."""
        return np.zeros(len(stops), dtype=np.int64)

    @abstractmethod
    def table(self, stops: np.ndarray, timed: bool) -> tuple[np.ndarray, np.ndarray | None]:
        """The metres between all of the stops and then the depots; and the hours, if `timed`."""

    @abstractmethod
    def round_trip_hours(self, stops: np.ndarray) -> np.ndarray:
        """The driving time to each stop alone and back, from the best depot."""

    @abstractmethod
    def trace(self, sites: np.ndarray) -> DrivenPath:
        """The way that is driven through these sites, in order."""

    @abstractmethod
    def local_key(self, stops: np.ndarray) -> object:
        """A value that stays equal for as long as the legs among these stops and the depots do."""
