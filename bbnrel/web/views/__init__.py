"""What each step of the workbench shows, as plain data for its script."""
