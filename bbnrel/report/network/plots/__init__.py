"""Pictures of a Bayesian network and of its numbers."""
