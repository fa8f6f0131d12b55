from .algorithms import Algorithm, Search
from .algorithms.libraries.deap.toolbox import as_deap
from .algorithms.libraries.pymoo.problem import as_pymoo
from .algorithms.operators import acceptance, choice, crossover, mutation, recreate, ruin, selection
from .evaluators import Evaluator, Progress
from .problems import (
    Costs,
    Genome,
    InputError,
    InputWarning,
    Integers,
    NoisyProblem,
    Permutation,
    Problem,
    Solution,
    generate,
    read,
    write,
)
from .problems.files import Format
from .problems.grouping import grouping
from .problems.terms.decorators import cost, objective, rule
from .runs import (
    Result,
    evaluate,
    hypervolume,
    igd_plus,
    move,
    read_result,
    replan,
    solve,
    to_doors,
)
from .runs.comparing import read_curves, read_runs, report, run
from .runs.extensions import register
from .runs.scenarios import WhatIf, what_if
from .runs.transshipment_study import Study, study
from .runs.tuning import tune
from .tables import Column, Schema, amount, number, one_of, whole

__version__: str
__all__ = [
    "Algorithm", "Column", "Costs", "Evaluator", "Format", "Genome", "InputError", "InputWarning",
    "Integers", "NoisyProblem", "Permutation", "Problem", "Progress", "Result", "Schema", "Search",
    "Solution", "Study", "WhatIf",
    "acceptance", "amount", "as_deap", "as_pymoo", "choice", "cost", "crossover", "evaluate",
    "generate", "grouping", "hypervolume", "igd_plus", "move", "mutation", "number", "objective",
    "one_of", "read", "read_curves", "read_result", "read_runs", "recreate", "register", "replan",
    "report", "ruin", "rule", "run", "selection", "solve", "study", "to_doors", "tune", "what_if",
    "whole", "write",
]  # fmt: skip
