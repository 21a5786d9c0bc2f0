"""A route as the plain search holds it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np


class DraftRoute(NamedTuple):
    """A route that is not yet drawn or priced: its retailers in order, its depot's index, and today's name, if any."""

    stops: np.ndarray
    depot: int = 0
    name: str = ""
