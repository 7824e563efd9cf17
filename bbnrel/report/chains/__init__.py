"""Drawings of the chain network, from causes to what is seen."""
