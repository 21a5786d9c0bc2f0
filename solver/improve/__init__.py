"""Searches on the whole cost: ruin and recreate under simulated annealing, after Christiaens and Vanden Berghe."""
