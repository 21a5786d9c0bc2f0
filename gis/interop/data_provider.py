"""A layer's data provider, in a way that is safe on a worker thread."""

from __future__ import annotations

import contextlib
import threading

from qgis.core import QgsVectorDataProvider, QgsVectorLayer


def provider_of(layer: QgsVectorLayer) -> QgsVectorDataProvider:
    """The layer's data provider, which must be kept no longer than the layer."""
    provider = layer.dataProvider()
    if threading.current_thread() is not threading.main_thread():
        # PyQt hears of its end on the main thread, late, and would mark whatever has its address by then as deleted.
        with contextlib.suppress(TypeError):  # It was disconnected already.
            provider.destroyed.disconnect()
    return provider
