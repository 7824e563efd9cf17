"""The action register as a workbook to fill in."""
