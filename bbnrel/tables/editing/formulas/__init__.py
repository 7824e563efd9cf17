"""The formulas of a workbook: where they stand, what they read, and what an edit does to them."""
