"""Reports of an analysed worksheet."""
