"""The exact solvers of plans."""
