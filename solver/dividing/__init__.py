"""Divides a city into regions: grades its lines, surveys it, and cuts it. Start reading at `regions/division.py`."""
