"""Tables of cases, whose columns are nodes."""
