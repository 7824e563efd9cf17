"""Reports of how a worksheet was read and classified."""
