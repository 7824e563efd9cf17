"""Reports of kitted parts."""
