"""Reports of ratings updated from counts."""
