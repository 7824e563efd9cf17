"""Checks on a workbook's size and form before its cells are loaded."""
