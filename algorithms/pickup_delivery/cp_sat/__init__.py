"""Pickup and delivery for CP-SAT. Only `algorithm` can be imported without loading OR-Tools."""
