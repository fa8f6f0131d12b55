"""Compiling ahead: short solves of the examples, which leave every kernel in Numba's cache."""

import multiprocessing
import time
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from typing import Any

import numba

from ..algorithms import ALGORITHMS
from ..algorithms.operators import OPERATORS, fits
from ..problems import PROBLEMS, InputError, Problem, generate, read
from ..problems.grouping import grouping
from ..problems.terms.decorators import cost
from ..problems.terms.problem import TakesTerms
from .solving.environment import usable_cores
from .solving.move import move
from .solving.solve import solve

SECONDS = 0.1
USED_BY: dict[str, tuple[str, ...]] = {"mutation": ("annealing", "ga"), "crossover": ("ga",)}
USED_BY |= dict.fromkeys(("ruin", "recreate", "acceptance", "choice"), ("lns",))


def compile_ahead(names: Sequence[str], workers: int | None) -> Iterator[tuple[str, float]]:
    """Compile these problems, or all. Yields each name with the seconds that it took."""
    names = [model.name for model in ([PROBLEMS[name] for name in names] or PROBLEMS)]
    # Numba compiles one function at a time in a process.
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(min(usable_cores(workers), len(names)), context) as processes:
        yield from zip(names, processes.map(_compile, names), strict=True)


def _compile(name: str) -> float:
    began = time.perf_counter()
    warnings.simplefilter("ignore")
    for problem in _instances(name):
        for algorithm, options in _searches(problem):
            if problem.noisy:
                options["validation"] = 2
            with suppress(InputError):  # such as a baseline that cannot keep an example's rules
                solve(problem, algorithm, seconds=SECONDS, workers=1, **options)
    _compile_for_terms(name)
    if name in ("truck-scheduling", "freight-flow"):
        problem = read(f"example:{name}")
        plan = problem.baseline()
        move(problem, plan, *map(plan["schedule"][0].get, ("truck", "door")))
    return time.perf_counter() - began


def _compile_for_terms(name: str) -> None:
    """A term is compiled in each process that uses it, but the kernels that call it are kept."""
    problems = [read(f"example:{name}")]
    if name == "routing":  # a grouping has no name to ask for it by
        problems += [grouping(9, ordered=is_ordered) for is_ordered in (True, False)]
    for problem in problems:
        for algorithm in ("auto", "annealing") if isinstance(problem, TakesTerms) else ():
            solve(problem.with_terms(_size), algorithm, seconds=SECONDS, workers=1)


@cost
@numba.njit
def _size(group: Any, data: Any) -> float:
    return len(group.items) ** 2


def _instances(name: str) -> Iterator[Problem]:
    """The examples, and instances that need kernels which no example does."""
    for example in PROBLEMS[name].examples:
        yield read(f"example:{example}")
    if name == "routing":
        yield generate(name, docks=12)
    if name == "transshipment":
        yield read("example:shippers", settings={"objective": "expected-cost"})


def _searches(problem: Problem) -> Iterator[tuple[str, dict[str, Any]]]:
    algorithms = ALGORITHMS.fitting(problem)
    for algorithm in algorithms:
        yield algorithm, {}
    for role, users in USED_BY.items():
        for operator in OPERATORS[role]:
            for algorithm in users if fits(operator, problem) else ():
                if algorithm in algorithms:
                    yield algorithm, {role: operator.name}
