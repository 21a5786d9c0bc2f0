"""A pytest plugin, since pytest-qgis starts QGIS before any conftest is read."""

import os

os.environ["QT_QPA_PLATFORM"] = "offscreen"
