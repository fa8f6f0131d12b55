"""Operators, the papers' methods, the adapters to pymoo, DEAP and OR-Tools, and tuned searches."""

from .algorithm import Algorithm, Search
from .catalogue import ALGORITHMS, algorithms_for
from .configuration import Configuration, configure

__all__ = ["ALGORITHMS", "Algorithm", "Configuration", "Search", "algorithms_for", "configure"]
