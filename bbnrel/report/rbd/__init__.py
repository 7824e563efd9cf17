"""Reports of block diagrams."""
