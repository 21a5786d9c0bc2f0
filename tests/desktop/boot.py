"""Run by QGIS at start-up."""

import warnings

import desk

for category in (DeprecationWarning, PendingDeprecationWarning, FutureWarning):
    warnings.filterwarnings("error", category=category, module="barrier_routes")
desk.start()
