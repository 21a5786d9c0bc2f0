"""Installs numba into the user's profile, and compiles the searches while the planner works."""
