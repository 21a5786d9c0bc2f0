"""Thin wrappers round QGIS, Qt and GDAL, for their differences between versions and their pitfalls."""
