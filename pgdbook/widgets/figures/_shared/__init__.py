"""What a few figures share: sets, corners and polygons."""
