"""Which fields stay chosen when one layer takes another's place."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ...gis.read.table import folded

_OWNER = "(customer|client|shop|store|retailer|outlet|客户|客戶|零售户|门店|門店|商户|店铺)"
_USUAL = {
    "id_field": ("id", rf"{_OWNER}[ _-]?(id|no\.?|number|code|编号|編號|编码|代码)", "编号|編號|许可证号"),
    "demand_field": ("demand",),
    "oneway_field": ("oneway",),
    "speed_field": ("speed",),
}


def usual_field(setting: str, names: Sequence[str]) -> str | None:
    """The field that is plainly named for this setting, if there is one."""
    found = (name for pattern in _USUAL.get(setting, ()) for name in names if re.fullmatch(pattern, folded(name)))
    return next(found, None)


def carried_field(setting: str, chosen: str | None, names: Sequence[str]) -> str | None:
    """The field among `names` that takes the chosen one's place: the same, or else one that is plainly named."""
    same = (name for name in names if chosen is not None and folded(name) == folded(chosen))
    return chosen if chosen in names else next(same, None) or usual_field(setting, names)
