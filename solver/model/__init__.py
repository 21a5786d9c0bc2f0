"""What a caller gives the solver and gets back: the city, the settings, the planner's overrides and the results."""
