"""Writes results to files, all or nothing."""
