"""The tabs that show results, and the status area under them."""
