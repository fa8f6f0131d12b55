"""Searches that move one plan by the mutation operators: annealing, tabu search and others."""
