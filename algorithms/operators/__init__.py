"""Selection, crossover, mutation and ruin: each operator is written once, for every algorithm."""

from .breeder import Breeder
from .catalogue import OPERATORS, ROLES, choose, fits, spelt
from .decorators import crossover, mutation, ruin, selection
from .operator import Operator
from .tally import Tally

__all__ = [
    "OPERATORS", "ROLES", "Breeder", "Operator", "Tally", "choose", "crossover", "fits", "mutation",
    "ruin", "selection", "spelt",
]  # fmt: skip
