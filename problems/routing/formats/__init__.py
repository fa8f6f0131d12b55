"""The public benchmark formats of routing."""
