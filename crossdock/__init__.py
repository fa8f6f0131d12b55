"""Metaheuristics for cross-dock planning. The names in `__all__` are the whole public interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .algorithms import Algorithm, Search
    from .algorithms.libraries.deap.toolbox import as_deap
    from .algorithms.libraries.pymoo.problem import as_pymoo
    from .algorithms.operators import crossover, mutation, selection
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
    from .runs import Result, evaluate, hypervolume, igd_plus, read_result, solve
    from .runs.comparing import read_runs, report, run
    from .runs.extensions import register
    from .runs.transshipment_study import Study, study
    from .runs.tuning import tune
    from .tables import Column, Schema, amount, number, one_of, whole

__all__ = [
    "Algorithm", "Column", "Costs", "Evaluator", "Genome", "InputError", "InputWarning", "Integers",
    "NoisyProblem", "Permutation", "Problem", "Progress", "Result", "Schema", "Search", "Solution",
    "Study",
    "amount", "as_deap", "as_pymoo", "crossover", "evaluate", "generate", "hypervolume", "igd_plus",
    "mutation", "number", "one_of", "read", "read_result", "read_runs", "register", "report", "run",
    "selection", "solve", "study", "tune", "whole", "write",
]  # fmt: skip

# A name is imported when it is first used, so that `import crossdock` loads no heavy library.
_HOMES = {
    ".algorithms": "Algorithm Search",
    ".algorithms.operators": "crossover mutation selection",
    ".algorithms.libraries.deap.toolbox": "as_deap",
    ".algorithms.libraries.pymoo.problem": "as_pymoo",
    ".evaluators": "Evaluator Progress",
    ".problems": "Costs Genome InputError InputWarning Integers NoisyProblem Permutation "
    "Problem Solution generate read write",
    ".tables": "Column Schema amount number one_of whole",
    ".runs": "Result evaluate hypervolume igd_plus read_result solve",
    ".runs.comparing": "read_runs report run",
    ".runs.extensions": "register",
    ".runs.transshipment_study": "Study study",
    ".runs.tuning": "tune",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version(__name__)
    for home, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(home, __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
