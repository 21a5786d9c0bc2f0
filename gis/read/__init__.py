"""Reads and checks users' layers and files."""
