"""Algorithms that DEAP runs. Their options are declared without loading DEAP."""

from .algorithms import DeapGa, DeapMuPlusLambda

__all__ = ["DeapGa", "DeapMuPlusLambda"]
