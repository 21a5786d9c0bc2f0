"""The solver's results as output layers, and in words."""
