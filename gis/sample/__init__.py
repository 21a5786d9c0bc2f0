"""A synthetic city, generated from a seed."""
