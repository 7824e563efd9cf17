"""Reports of fault trees."""
