"""Random numbers that come out the same in Python and compiled: Park and Miller's generator."""

from __future__ import annotations

from typing import Any

MODULUS = 2_147_483_647


def random_below(rng: Any, sides: int) -> int:
    """A whole number from 0 to `sides` - 1. `rng` holds the state, from 1 to MODULUS - 1."""
    state = rng[0] * 48_271 % MODULUS
    rng[0] = state
    return state * sides >> 31
