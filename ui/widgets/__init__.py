"""Widgets that know nothing of the rest of the dock."""
