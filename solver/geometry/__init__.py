"""Plane geometry on arrays, which is as fast under shapely 1.8 as under 2."""
