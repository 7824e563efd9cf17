"""The criticality of kitted parts: the `kitting` command."""
