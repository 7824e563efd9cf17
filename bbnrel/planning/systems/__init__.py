"""Fault trees, block diagrams, Markov models and networks, as models for `decision`."""
