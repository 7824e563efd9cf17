"""What to fix first, on any kind of model: actions, their ranking, and exact plans."""
