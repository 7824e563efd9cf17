"""Learning the numbers of a network from cases."""
