"""Draws routes, prices them, and says which limits they break."""
