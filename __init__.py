"""Barrier Routes: delivery planning for a city cut up by rivers, railways and ring roads."""

from __future__ import annotations

from typing import Any


def classFactory(iface: Any) -> Any:
    """QGIS's entry point. It imports late, so that `solver` loads without QGIS."""
    from qgis.core import QgsApplication

    from .libraries import missing_libraries

    if message := missing_libraries(QgsApplication.locale()):
        from .ui.unavailable import Unavailable

        return Unavailable(iface, message)
    from .plugin import Plugin

    return Plugin(iface)
