"""Reports of life data."""
