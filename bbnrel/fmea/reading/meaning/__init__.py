"""What the ratings mean: their scales, their words, and which end is the worst."""
