"""A route that the caller brings: to be priced, locked, or kept with little change."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple


class GivenRoute(NamedTuple):
    """One trip as the caller knows it. What it leaves open (empty, 0 or None) is chosen.

    The solver takes `stops`, `to_place` and `depot` as indexes. A job takes the retailers' keys and the depot's name.
    `vehicle` is a vehicle's whole label. `type` names its row of the table, for a label that the table lacks. `day` and
    `trip` count from 1. A route that is not `is_in_order` is sequenced. Those of its stops that are `to_place` go where
    they are least late and then add least, and the others keep their order.
    """

    name: str
    stops: Sequence[Any]
    vehicle: str = ""
    type: str = ""
    day: int = 0
    trip: int = 0
    depot: Any = None
    is_in_order: bool = True
    to_place: Collection[Any] = ()
