"""Saves the vehicles that regions cost by rounding up, with a few routes that step over a border.

Remainders are first handed along a tree of neighbouring regions, and the regions that they change are routed again.
Then small groups of routes on the borders are searched together, after Taillard and Voss's POPMUSIC.
"""
