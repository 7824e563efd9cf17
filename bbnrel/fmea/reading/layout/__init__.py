"""Where a worksheet's tables stand, and which column holds what."""
