"""The report of `bbnrel plan` on a fault tree, block diagram, Markov model or network."""
