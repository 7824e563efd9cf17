"""The report of `bbnrel spares`."""
