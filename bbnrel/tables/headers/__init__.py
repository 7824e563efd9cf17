"""Finding the header, and what each column holds."""
