"""Selection, crossover and mutation: each written once, and run by every algorithm."""

from .breeder import Breeder
from .catalogue import OPERATORS, ROLES, choose, spelt
from .operator import Operator, crossover, mutation, selection

__all__ = [
    "OPERATORS",
    "ROLES",
    "Breeder",
    "Operator",
    "choose",
    "crossover",
    "mutation",
    "selection",
    "spelt",
]
