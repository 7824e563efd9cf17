"""The advice on a worksheet."""
