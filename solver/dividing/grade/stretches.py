"""Measures w along a line, in stretches over which the crossings are about evenly dense."""

from __future__ import annotations

import math

import numpy as np

SHORTEST_M = 2000.0
# What a cut must add to the log-likelihood. One long block among short ones adds less than two cuts cost.
_PRICE_OF_A_CUT = 2.0


def measure(size: float, crossings: np.ndarray, free_ends: tuple[bool, bool]) -> list[tuple[float, float, float]]:
    """(start, end, w) for each stretch, where w = L / (n + e/2).

    Crossings are taken for a Poisson process whose rate changes at a few of them. The crossing
    between two stretches counts half to each, like an end that a van can go round.
    """
    places = np.concatenate([[0.0], crossings, [size]])
    passed = np.concatenate([[0.5 - free_ends[0] / 2], np.arange(1, len(crossings) + 1), [0.0]])
    passed[-1] = len(crossings) + 0.5 + free_ends[1] / 2
    cuts = _change_points(places, passed) if size >= 2 * SHORTEST_M and len(crossings) else [0, len(places) - 1]
    return [
        (places[start], places[end], _spacing(places[end] - places[start], passed[end] - passed[start]))
        for start, end in zip(cuts[:-1], cuts[1:])
    ]


def _spacing(size: float, count: float) -> float:
    # Rounded so that a line with a crossing every 300 m is not graded by a rounding error.
    return round(float(size / count), 2) if count else math.inf


def _change_points(places: np.ndarray, passed: np.ndarray) -> list[int]:
    best = np.full(len(places), -np.inf)
    best[0] = 0.0
    before = np.zeros(len(places), dtype=np.int64)
    for end, starts in enumerate(np.searchsorted(places, places - SHORTEST_M + 1e-6, "right").tolist()):
        if starts:
            count = np.maximum(passed[end] - passed[:starts], 1e-9)
            score = best[:starts] + count * np.log(count / (places[end] - places[:starts])) - _PRICE_OF_A_CUT
            before[end] = np.round(score, 6).argmax()
            best[end] = score[before[end]]
    cuts = [len(places) - 1]
    while cuts[-1]:
        cuts.append(int(before[cuts[-1]]))
    return cuts[::-1]
