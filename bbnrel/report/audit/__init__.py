"""What `check` and `compare` show."""
