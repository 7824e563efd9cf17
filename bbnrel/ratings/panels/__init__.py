"""Ratings from incomplete rankings: the `panel` command."""
