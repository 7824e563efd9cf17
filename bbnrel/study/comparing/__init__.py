"""Two revisions of a worksheet: which rows are the same failures, and what has changed."""
