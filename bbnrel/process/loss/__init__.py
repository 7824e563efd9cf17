"""The loss model: a plain sum over the rows, as an index or in money."""
