"""From the files that QGIS opens to a table: shapefiles, zips, Google Earth's folders, GPS files and CAD drawings."""
