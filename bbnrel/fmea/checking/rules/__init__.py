"""The rules. Each is a function from the rows that it can judge to their breaches."""
