"""The dock, its map tools and its background tasks."""
