"""Divides the city: cut along must-divide lines, close their loose ends, split what is too big."""
