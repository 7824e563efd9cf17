"""Copies of a user's table with some cells changed."""
