"""How the layers look on a map."""
