"""Reports of Bayesian networks."""
