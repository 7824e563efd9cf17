"""Reports of Markov models."""
