"""The report of `bbnrel maintain`."""
