"""The command `barrier-routes`."""
