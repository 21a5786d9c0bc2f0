"""Puts one route's stops in order."""
