"""The report of `bbnrel plan`."""
