"""What is drawn for printing: the drivers' pages and the wall map."""
