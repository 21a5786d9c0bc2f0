"""What the dock's buttons do: load layers, edit routes and export."""
