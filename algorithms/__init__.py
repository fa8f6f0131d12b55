"""Operators, the papers' methods, the adapters to pymoo, DEAP and OR-Tools, and tuned searches."""

from .framework.algorithm import Algorithm, Search
from .framework.catalogue import ALGORITHMS, algorithms_for
from .framework.configuration import Configuration, configure

__all__ = ["ALGORITHMS", "Algorithm", "Configuration", "Search", "algorithms_for", "configure"]
