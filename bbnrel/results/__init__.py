"""What all results share: their tables, and how they show in a notebook."""
