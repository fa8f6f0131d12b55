"""One run, from a problem and a budget to a checked result."""
