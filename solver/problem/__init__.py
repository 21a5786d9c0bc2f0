"""The routing problem as the search sees it: demands, the vehicle, a region's stops and their tables of legs."""
