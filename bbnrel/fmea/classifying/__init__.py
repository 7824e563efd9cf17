"""Faults classifiers, and coding causes with them."""
