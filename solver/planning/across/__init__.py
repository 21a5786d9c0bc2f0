"""Saves the vehicles that regions cost by rounding up, with a few routes that step over a border.

Remainders are first handed along a tree of neighbouring regions, where sketches of the outcome show a gain, and the
regions that they change are routed again. Then small groups of routes on the borders are searched together, after
Taillard and Voss's POPMUSIC. Last, the finished plan is weighed against the strict one.
"""
