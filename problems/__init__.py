"""The models: tables in and out, checker, genome, compiled cost, generator and picture."""

from ..tables.errors import InputError, InputWarning
from .genome import Floats, Genome, Integers, Ints, Permutation, Segment
from .instances import PROBLEMS, generate, read, write
from .noisy import NoisyProblem
from .plans import read_plan
from .problem import Problem
from .solution import INFEASIBLE, Costs, Plan, Solution

__all__ = [
    "INFEASIBLE",
    "PROBLEMS",
    "Costs",
    "Floats",
    "Genome",
    "InputError",
    "InputWarning",
    "Integers",
    "Ints",
    "NoisyProblem",
    "Permutation",
    "Plan",
    "Problem",
    "Segment",
    "Solution",
    "generate",
    "read",
    "read_plan",
    "write",
]
