"""Groups a region's retailers into loads."""
