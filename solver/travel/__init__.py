"""How a van gets from one site to another: straight, round the barriers, or on roads."""
