"""Turns the routes that a caller brings into vehicles' days, and puts their stops in order where it asks for that."""
