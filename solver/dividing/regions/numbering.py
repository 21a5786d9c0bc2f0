"""Regions' numbers, which stay put while the planner edits."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ...cache import digest

_LANDMARKS = 1000
_SAME_SPOT_M = 1.0


class RegionSignature(NamedTuple):
    """What a region is known again by after an edit. `landmarks` are the places of a share of its retailers."""

    number: int
    fingerprint: str
    landmarks: Sequence[Sequence[float]]


def signature_of(number: int, retailers: np.ndarray, in_the_city: int) -> RegionSignature:
    landmarks = retailers[np.lexsort(retailers.T)[:: 1 + in_the_city // _LANDMARKS]]
    return RegionSignature(number, _fingerprint(retailers), np.round(landmarks, 1).tolist())


def numbers(regions: Sequence[np.ndarray], before: Sequence[RegionSignature], taken: Collection[int] = ()) -> list[int]:
    """A number for each region, given its retailers' positions. None of those that are `taken`.

    An unchanged region keeps its number. Another earlier number goes where most of its retailers went. The regions
    left take the free numbers, from north to south.
    """
    earlier = {each.fingerprint: each for each in before if each.number not in taken}
    found = [0] * len(regions)
    for index, retailers in enumerate(regions if earlier else ()):
        if same := earlier.pop(_fingerprint(retailers), None):
            found[index] = same.number
    changed = [index for index, number in enumerate(found) if not number]
    for index, number in _heirs([regions[index] for index in changed], list(earlier.values())).items():
        found[changed[index]] = number
    free = iter(sorted(set(range(1, len(regions) + len(taken) + 1)) - {*found, *taken}))
    for index in sorted(changed, key=lambda index: (regions[index].mean(axis=0)[::-1] * (-1, 1)).tolist()):
        found[index] = found[index] or next(free)
    return found


def _fingerprint(retailers: np.ndarray) -> str:
    """A key that is the same for the same positions, in any order."""
    return digest(np.sort(np.round(retailers, 2) @ (1, 1j)))


def _heirs(regions: list[np.ndarray], gone: list[RegionSignature]) -> dict[int, int]:
    if not regions or not gone:
        return {}
    tree = cKDTree(np.vstack(regions), balanced_tree=False)
    owner = np.repeat(np.arange(len(regions)), [len(retailers) for retailers in regions])
    shared: Counter[tuple[int, int]] = Counter()
    for each in gone:
        distance, nearest = tree.query(np.reshape(each.landmarks, (-1, 2)))
        shared.update((index, each.number) for index in owner[nearest[distance <= _SAME_SPOT_M]].tolist())
    heirs: dict[int, int] = {}
    for (index, number), _ in shared.most_common():
        if index not in heirs and number not in heirs.values():
            heirs[index] = number
    return heirs
