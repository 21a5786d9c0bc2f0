"""Coordinate reference systems: transforms, and the plane in metres that the solver works on."""
