"""Finds an earlier list's retailers in a later one."""

from __future__ import annotations

from collections.abc import Iterable, Sequence


def matched(earlier: Iterable[str], now: Sequence[str]) -> dict[str, int]:
    """The place in `now` of each earlier key that is still there.

    A spreadsheet that is saved again often turns 007 into 7. So keys that are left over match without leading zeros.
    """
    wanted = dict.fromkeys(earlier)
    places = {key: place for place, key in enumerate(now)} if wanted else {}
    found = {key: places[key] for key in wanted if key in places}
    if len(found) < len(wanted):
        spare = {key.lstrip("0"): place for key, place in places.items() if key not in wanted}
        for key in wanted:
            if key not in found and key.lstrip("0") in spare:
                found[key] = spare.pop(key.lstrip("0"))
    return found
