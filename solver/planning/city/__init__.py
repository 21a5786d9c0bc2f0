"""The city as it is routed: sorted, divided, its orders made into halts, with its legs and its given routes."""
