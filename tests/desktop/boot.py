"""Run by QGIS at start-up."""

import desk

desk.start()
