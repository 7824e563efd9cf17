"""The report of `bbnrel forecast`."""
