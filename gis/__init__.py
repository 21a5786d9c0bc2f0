"""Layers and files to the solver's inputs, and its results to styled layers and files."""
