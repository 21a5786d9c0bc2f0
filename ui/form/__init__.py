"""The Set-up tab, on which the planner chooses layers and settings."""
