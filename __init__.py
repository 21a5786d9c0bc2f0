"""Barrier Routes: delivery planning for a city cut up by rivers, railways and ring roads."""

from __future__ import annotations

from typing import Any


def classFactory(iface: Any) -> Any:
    """QGIS's entry point. It imports late, so that `solver` loads without QGIS."""
    from .plugin import Plugin

    return Plugin(iface)
