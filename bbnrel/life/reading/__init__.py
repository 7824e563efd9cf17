"""Reading a table of life data."""
