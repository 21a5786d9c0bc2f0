"""The city as it is routed: sorted, divided, made into a problem, and its orders into halts."""
