"""A road's turn bans as the text of a field, such as "no 102; only 104 via 103 at 6.0912345 50.7712345".

The numbers are the `osm_id` of other roads. The place, in degrees, is there only if the roads meet more than once.
"""

from __future__ import annotations

import re

from ...solver.model.roads import TurnBan

FIELD = "turn_bans"
# What a shapefile's field holds. More goes on in turn_bans2, and so on.
_LONGEST = 254
_DEGREES = r"-?\d+(?:\.\d+)?"
_BAN = re.compile(rf"(no|only)\s+(\S+)(?:\s+via\s+(.+?))?(?:\s+at\s+({_DEGREES})\s+({_DEGREES}))?")


def ban_texts(bans: list[TurnBan]) -> list[str]:
    """The bans, in as few texts as a shapefile can hold."""
    texts: list[str] = []
    for ban in bans:
        words = ["only" if ban.only else "no", ban.to, *(("via", *ban.via) if ban.via else ())]
        text = " ".join(words + (["at", f"{ban.at[0]:.7f}", f"{ban.at[1]:.7f}"] if ban.at else []))
        if texts and len(texts[-1]) + 2 + len(text) <= _LONGEST:
            texts[-1] += f"; {text}"
        else:
            texts.append(text)
    return texts


def bans_in(text: str) -> list[TurnBan]:
    """The bans that a text names. It raises ValueError, with the part at fault, if one cannot be read."""
    bans = []
    for part in filter(None, map(str.strip, text.split(";"))):
        found = _BAN.fullmatch(part)
        if found is None:
            raise ValueError(part)
        at = (float(found[4]), float(found[5])) if found[4] else None
        bans.append(TurnBan(found[2], tuple((found[3] or "").split()), found[1] == "only", at))
    return bans
