"""Algorithms that DEAP runs. Their options are declared without loading DEAP."""

from .algorithms import DeapGa, DeapMuPlusLambda, DeapNsga2

__all__ = ["DeapGa", "DeapMuPlusLambda", "DeapNsga2"]
