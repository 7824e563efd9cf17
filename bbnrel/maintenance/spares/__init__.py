"""How many of each spare part to stock."""
