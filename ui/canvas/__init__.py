"""Tools and marks on the map canvas."""
