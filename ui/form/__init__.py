"""The form, in which the planner chooses layers and settings."""
