"""Imports an OpenStreetMap extract."""
