"""The road network as a van may drive it: links, lawful moves, speeds, kerbs and the cheapest ways."""
