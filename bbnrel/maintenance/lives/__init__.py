"""From a log to lives, and their fits."""
